// A service that says how far apart two people are. It reads requests from standard input:
//
//   link Ada Bo      commits an edge
//   ask Ada Bo       is answered on a thread of its own, while later links go on
//
// Run it again, and it still knows every link that it has acknowledged.

#include <rockhop/db.h>

#include <chrono>
#include <future>
#include <iostream>
#include <list>
#include <syncstream>

namespace {

constexpr char kFolder[] = "people";
constexpr uint64_t kMemory = 256 << 20;
constexpr std::chrono::seconds kLongestQuery{5};

rockhop::Result<std::unique_ptr<rockhop::Db>> OpenOrCreate() {
  rockhop::Options options;
  options.memory = kMemory;
  auto opened = rockhop::Db::Open(kFolder, options);
  if (opened.status().code() != rockhop::Code::kNotFound) return opened;
  if (rockhop::Status created = rockhop::Db::Create(kFolder); !created.ok()) return created;
  return rockhop::Db::Open(kFolder, options);
}

void Link(rockhop::Db& db, const std::string& a, const std::string& b) {
  const auto written = db.Write(rockhop::Batch().InsertEdge(a, b));
  std::osyncstream(std::cout) << "link " << a << " " << b << ": "
                              << (written.ok() ? "done" : written.status().message()) << "\n";
}

// Any number of threads may share one Db.
void Ask(rockhop::Db& db, const std::string& a, const std::string& b) {
  rockhop::QueryOptions options;
  options.deadline = std::chrono::steady_clock::now() + kLongestQuery;
  const auto answer = db.Distance(a, b, options);
  std::osyncstream(std::cout) << "ask " << a << " " << b << ": "
                              << (answer.ok() ? answer->ToString() : answer.status().message())
                              << "\n";
}

bool HasEnded(const std::future<void>& query) {
  return query.wait_for(std::chrono::seconds(0)) == std::future_status::ready;
}

void Serve(rockhop::Db& db) {
  std::list<std::future<void>> queries;
  std::string verb;
  std::string a;
  std::string b;
  while (std::cin >> verb >> a >> b) {
    if (verb == "link") {
      Link(db, a, b);
    } else {
      queries.push_back(std::async(std::launch::async, Ask, std::ref(db), a, b));
    }
    queries.remove_if(HasEnded);
  }
}

}  // namespace

int main() {
  auto db = OpenOrCreate();
  if (db.ok()) Serve(**db);
  const rockhop::Status status = db.ok() ? (*db)->Close() : db.status();
  if (!status.ok()) std::cerr << status.message() << "\n";
  return status.ok() ? 0 : 1;
}
