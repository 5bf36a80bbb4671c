// A web-like graph of any size: copies of a real crawl, with some links that lead into another
// copy.
//
//   tile EDGES_FILE COPIES SEED   an edge list on standard output
//
// Each copy keeps the crawl's numbering, and so its locality. One link in 1,000 is repeated with
// its target in a random copy. It stands in for a large crawl, and is not one. Build: g++ -O2
// -std=c++20 tile.cc -o tile

#include <algorithm>
#include <cinttypes>
#include <cstdint>
#include <cstdio>
#include <fstream>
#include <random>
#include <string>
#include <utility>
#include <vector>

int main(int argc, char** argv) {
  if (argc != 4) return std::fputs("usage: tile EDGES_FILE COPIES SEED\n", stderr), 2;
  std::vector<std::pair<uint64_t, uint64_t>> links;
  uint64_t size = 0;
  std::ifstream in(argv[1]);
  for (std::string line; std::getline(in, line);) {
    uint64_t u = 0, v = 0;
    if (std::sscanf(line.c_str(), "%" SCNu64 " %" SCNu64, &u, &v) != 2) continue;
    links.emplace_back(u, v);
    size = std::max({size, u + 1, v + 1});
  }
  if (links.empty()) return std::fprintf(stderr, "tile: no edges in %s\n", argv[1]), 1;
  const uint64_t copies = std::stoull(argv[2]);
  std::mt19937_64 random(std::stoull(argv[3]));
  const auto print = [](uint64_t u, uint64_t v) { std::printf("%" PRIu64 " %" PRIu64 "\n", u, v); };
  for (uint64_t copy = 0; copy < copies; ++copy) {
    for (const auto& [u, v] : links) {
      print(copy * size + u, copy * size + v);
      if (random() % 1000 == 0) print(copy * size + u, random() % copies * size + v);
    }
  }
}
