// The input is records to be written to a log, then bytes to be laid over it. A scan of the result
// must give a prefix of those records, and any payload must decode or be refused.

#include <fuzzer/FuzzedDataProvider.h>

#include "engine/graph/changes.h"
#include "tests/support/folder.h"
#include "wal/scan.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace rockhop;  // NOLINT(google-build-using-namespace)
  static const test::TempFolder folder;
  FuzzedDataProvider input(data, size);
  const wal::SegmentStart start{7, 1, 1};
  std::string log = wal::EncodeSegmentHeader(start);
  std::vector<std::string> payloads(input.ConsumeIntegralInRange(0, 6));
  for (size_t i = 0; i < payloads.size(); ++i) {
    payloads[i] = input.ConsumeRandomLengthString();
    const auto type =
        input.ConsumeIntegral<uint8_t>() == 255 ? wal::RecordType::kSeal : wal::RecordType::kCommit;
    wal::AppendRecord(log, start.seed(), type, i + 1, input.ConsumeIntegralInRange<uint64_t>(0, i),
                      payloads[i]);
  }
  const size_t at = input.ConsumeIntegralInRange<size_t>(0, log.size());
  const size_t count = input.ConsumeIntegralInRange<size_t>(0, log.size() - at);
  log.replace(at, count, input.ConsumeRemainingBytesAsString());
  test::WriteFile(wal::SegmentPath(folder.path(), 1), log);

  wal::Scanner scanner(Files(), folder.path(), wal::LogEnd::At(start));
  scanner.Read(wal::Scanner::kWholeLog, SIZE_MAX, [&](const wal::Commit& commit) {
    // Bytes that were laid over a record may be a record too, with checksums that the fuzzer
    // found.
    if (commit.offset + wal::kFrameBytes + commit.payload.size() <= at &&
        commit.payload != payloads.at(commit.sequence - 1))
      std::abort();
    const Status status = Guard([&] {
      ChangeReader changes(commit.payload);
      for (Change change; changes.Next(change);) {
      }
    });
    if (!status.ok() && status.code() != Code::kCorruption) std::abort();
  });
  if (scanner.Diagnose().offset > log.size()) std::abort();
  return 0;
}
