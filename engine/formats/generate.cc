// The Chung-Lu model over a random spanning tree: an end is the vertex of rank floor(n * u^skew)
// for a uniform u, and a fixed permutation turns ranks into keys, so that keys say nothing of
// degrees.

#include "rockhop/generate.h"

#include <array>
#include <bit>
#include <cmath>
#include <vector>

#include "engine/base/error.h"
#include "engine/base/limits.h"

namespace rockhop {
namespace {

class Generator {
 public:
  explicit Generator(const GenerateOptions& options)
      : vertices_(options.vertices),
        state_(options.seed),
        mask_(std::bit_ceil(vertices_) - 1),
        shift_(static_cast<int>(std::bit_width(mask_) + 2) / 2) {
    for (size_t i = 0; i < mantissas_.size(); ++i)
      mantissas_[i] = std::pow(1 + static_cast<double>(i) / kSteps, options.skew);
    for (size_t i = 0; i < octaves_.size(); ++i)
      octaves_[i] = std::pow(0.5, static_cast<double>(i + 1) * options.skew);
  }

  // The first vertices - 1 edges attach each rank to a lower one.
  IntegerEdge Edge(uint64_t index) {
    const bool tree = index + 1 < vertices_;
    const uint64_t source = tree ? index + 1 : Rank(vertices_);
    return {KeyOf(source), KeyOf(Rank(tree ? source : vertices_))};
  }

 private:
  static constexpr int kStepBits = 10;
  static constexpr size_t kSteps = size_t{1} << kStepBits;

  uint64_t Random() {  // SplitMix64.
    uint64_t x = state_ += 0x9E3779B97F4A7C15;
    x = (x ^ x >> 30) * 0xBF58476D1CE4E5B9;
    x = (x ^ x >> 27) * 0x94D049BB133111EB;
    return x ^ x >> 31;
  }

  // u^skew by tables: a call to pow would be most of the generator's time.
  uint64_t Rank(uint64_t limit) {
    const uint64_t u = Random() | 1;
    const int octave = std::countl_zero(u);
    const uint64_t mantissa = u << octave << 1;
    const size_t step = mantissa >> (64 - kStepBits);
    const double between =
        static_cast<double>(static_cast<int64_t>(mantissa << kStepBits >> 11)) * 0x1p-53;
    const double power =
        octaves_[octave] * (mantissas_[step] + between * (mantissas_[step + 1] - mantissas_[step]));
    return std::min(
        limit - 1, static_cast<uint64_t>(static_cast<int64_t>(power * static_cast<double>(limit))));
  }

  // A bijection on the next power of two, repeated until it lands in range.
  uint64_t KeyOf(uint64_t rank) const {
    do {
      rank = (rank * 0xD6E8FEB86659FD93 + 1) & mask_;
      rank ^= rank >> shift_;
    } while (rank >= vertices_);
    return rank;
  }

  uint64_t vertices_;
  uint64_t state_;
  uint64_t mask_;
  int shift_;
  std::array<double, kSteps + 1> mantissas_{};
  std::array<double, 64> octaves_{};
};

}  // namespace

Status GenerateEdges(const GenerateOptions& options, EdgeSink& sink) {
  return Guard([&] {
    if (options.vertices < 2 || options.vertices > kMaxVertices) {
      Fail(Code::kInvalidArgument, "a generated graph has 2 to {} vertices", kMaxVertices);
    }
    if (options.edges < options.vertices - 1) {
      Fail(Code::kInvalidArgument, "connecting {} vertices takes at least {} edges",
           options.vertices, options.vertices - 1);
    }
    if (!(options.skew >= 1 && options.skew <= 8))
      Fail(Code::kInvalidArgument, "the skew must be from 1 to 8");
    Generator generator(options);
    std::vector<IntegerEdge> block;
    for (uint64_t index = 0; index < options.edges;) {
      block.resize(std::min<uint64_t>(4096, options.edges - index));
      for (IntegerEdge& edge : block) edge = generator.Edge(index++);
      Check(sink.AddEdges(block));
    }
  });
}

}  // namespace rockhop
