#ifndef ROCKHOP_ENGINE_FORMATS_READ_CALL_H_
#define ROCKHOP_ENGINE_FORMATS_READ_CALL_H_

#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>

#include "engine/formats/place.h"
#include "engine/formats/tables/id_spaces.h"
#include "engine/formats/tables/layout.h"
#include "rockhop/reader.h"

namespace rockhop {

// The header of a table in several files, for those of them that have none.
struct SharedHeader {
  std::vector<std::string> names;
  std::string separator;
  std::string file;
};

// What the inputs of one call share.
class ReadCall {
 public:
  // Throws if the options are wrong.
  ReadCall(ReadOptions options, EdgeSink& sink, size_t inputs = 1);

  const ReadOptions& options() const { return options_; }
  EdgeSink& sink() { return sink_; }
  bool has_several_inputs() const { return inputs_ > 1; }

  // Says each topic once, however many files there are.
  void Say(std::string_view topic, std::string_view message);
  // Counts a row that is left out. `why` follows "rows that". The first such row gets a note, and
  // the others are summed up at the end.
  void Skip(const Place& place, std::string_view why, std::string_view advice);
  void CountCondition(bool met);

  // Gives the notes that are about all inputs together.
  void Finish();

  IdSpaces spaces;
  std::optional<SharedHeader> header;
  std::optional<ChosenColumns> last_choice;
  size_t files_with_blank_nodes = 0;

 private:
  ReadOptions options_;
  EdgeSink& sink_;
  size_t inputs_;
  std::set<std::string, std::less<>> said_;
  std::map<std::string, uint64_t, std::less<>> skipped_;
  uint64_t rows_met_ = 0;
  uint64_t rows_not_met_ = 0;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_FORMATS_READ_CALL_H_
