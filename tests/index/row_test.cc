// Every instruction set's row kernels, the portable one included, against plain loops.

#include "index/labels/row.h"

#include <gtest/gtest.h>
#include <hwy/targets.h>

#include <random>
#include <vector>

#include "index/labels/checker.h"
#include "index/labels/highway.h"

namespace rockhop {
namespace {

using Lanes = std::vector<Distance>;

class RowTest : public testing::TestWithParam<std::tuple<int64_t, int>> {
 protected:
  RowTest() { hwy::SetSupportedTargetsForTest(std::get<0>(GetParam())); }
  ~RowTest() override { hwy::SetSupportedTargetsForTest(0); }

  void Renew() {
    format_ = RowFormat(1 + static_cast<int>(random_() % 70), std::get<1>(GetParam()));
  }

  Lanes Any(Distance most) {
    Lanes lanes(format_.landmarks());
    for (Distance& lane : lanes) {
      const uint64_t plan = random_() % 8;
      lane = plan == 0 ? kInfinite : plan == 1 ? most - random_() % 3 : random_() % 4;
    }
    return lanes;
  }
  RowCopy Pack(const Lanes& lanes) const {
    RowCopy row;
    format_.Clear(row.data(), 1);
    for (size_t i = 0; i < lanes.size(); ++i) format_.Set(row.data(), i, lanes[i]);
    return row;
  }
  Lanes Unpack(const RowCopy& row) const {
    Lanes lanes(format_.landmarks());
    for (size_t i = 0; i < lanes.size(); ++i) lanes[i] = format_.Get(row.data(), i);
    return lanes;
  }

  std::mt19937_64 random_{1};
  RowFormat format_;
};

TEST_P(RowTest, Reductions) {
  for (int round = 0; round < 300; ++round) {
    Renew();
    const Lanes a = Any(format_.limit());
    const Lanes b = round % 2 == 0 ? Any(format_.limit()) : a;
    const auto excess = [](Distance x, Distance y) {
      return x <= y ? 0 : x == kInfinite ? kInfinite : x - y;
    };
    Distance sum = kInfinite;
    Distance gaps[2] = {};
    Distance largest = 0;
    for (size_t i = 0; i < a.size(); ++i) {
      sum = std::min(sum, a[i] + b[i]);
      gaps[0] = std::max(gaps[0], excess(a[i], b[i]));
      gaps[1] = std::max(gaps[1], excess(b[i], a[i]));
      if (a[i] != kInfinite) largest = std::max(largest, a[i]);
    }
    ASSERT_EQ(format_.MinSum(Pack(a).data(), Pack(b).data()), sum);
    ASSERT_EQ(format_.MaxExcess(Pack(a).data(), Pack(b).data()), gaps[0]);
    ASSERT_EQ(format_.MaxGap(Pack(a).data(), Pack(b).data(), Pack(a).data()),
              std::max(gaps[0], gaps[1]));
    const Distance gap = round % 3 == 0 ? format_.limit() - 1 + random_() % 3 : 1 + random_() % 4;
    ASSERT_EQ(format_.ExcessReaches(Pack(a).data(), Pack(b).data(), gap), gaps[0] >= gap);
    ASSERT_EQ(format_.GapReaches(Pack(a).data(), Pack(b).data(), Pack(a).data(), gap),
              std::max(gaps[0], gaps[1]) >= gap);
    ASSERT_EQ(format_.MaxFinite(Pack(a).data()), largest);
    ASSERT_EQ(format_.Holds(Pack(a).data(), 3), std::count(a.begin(), a.end(), 3) > 0);
  }
}

TEST_P(RowTest, TheRowsOfAnEndFromItsSeeds) {
  for (int round = 0; round < 300; ++round) {
    Renew();
    const Distance step = random_() % 3;
    const Lanes row = Any(format_.limit());
    const Lanes base = Any(format_.limit() - step);
    Lanes least = row;
    Lanes most = row;
    for (size_t i = 0; i < row.size(); ++i) {
      const bool reached = base[i] != kInfinite;
      least[i] = std::min(row[i], reached ? base[i] + step : kInfinite);
      most[i] = std::max(row[i], reached ? base[i] - std::min(step, base[i]) : kInfinite);
    }
    RowCopy out[2] = {Pack(row), Pack(row)};
    format_.TakeLeast(out[0].data(), Pack(base).data(), step);
    format_.TakeMost(out[1].data(), Pack(base).data(), step);
    ASSERT_EQ(Unpack(out[0]), least);
    ASSERT_EQ(Unpack(out[1]), most);
  }
}

TEST_P(RowTest, Updates) {
  for (int round = 0; round < 300; ++round) {
    Renew();
    const Distance step = random_() % 3;
    const Lanes row = Any(format_.limit());
    const Lanes base = Any(format_.width() == 8 ? kTooFar : format_.limit() - step);
    Lanes lowered = row;
    Lanes ties = row;
    Lanes others = row;
    Lanes erased = row;
    Distance least = kInfinite;
    for (size_t i = 0; i < row.size(); ++i) {
      const Distance offer = base[i] == kInfinite ? kInfinite : Extend(base[i], step);
      if (offer < row[i]) least = std::min(least, lowered[i] = offer);
      if (offer != row[i]) ties[i] = kInfinite;
      if (offer == row[i] && offer != kTooFar) others[i] = kInfinite;
      if (base[i] != kInfinite) erased[i] = kInfinite;
    }
    const Lanes none(row.size(), kInfinite);
    RowCopy out[4] = {Pack(row), Pack(row), Pack(row), Pack(row)};
    ASSERT_EQ(format_.Shortens(out[0].data(), Pack(base).data(), step), least != kInfinite);
    ASSERT_EQ(format_.Lower(out[0].data(), Pack(base).data(), step), least);
    ASSERT_EQ(format_.KeepTies(out[1].data(), Pack(base).data(), step), ties != none);
    ASSERT_EQ(format_.DropTies(out[2].data(), Pack(base).data(), step), others != none);
    format_.Erase(out[3].data(), Pack(base).data());
    ASSERT_EQ((std::vector{Unpack(out[0]), Unpack(out[1]), Unpack(out[2]), Unpack(out[3])}),
              (std::vector{lowered, ties, others, erased}));
  }
}

TEST_P(RowTest, LeastOffer) {
  for (int round = 0; round < 300; ++round) {
    Renew();
    std::vector<RowOffer> offers(random_() % 4);
    std::vector<char> bases;
    Lanes least(format_.landmarks(), kInfinite);
    for (size_t i = 0; i < offers.size(); ++i) {
      offers[i] = {i, random_() % 3};
      const Lanes base = Any(format_.limit() - offers[i].step);
      const RowCopy packed = Pack(base);
      bases.insert(bases.end(), packed.data(), packed.data() + format_.bytes());
      for (size_t lane = 0; lane < base.size(); ++lane) {
        least[lane] = std::min(least[lane], base[lane] + offers[i].step);
      }
    }
    RowCopy row;
    format_.LeastOffer(row.data(), bases.data(), offers);
    ASSERT_EQ(Unpack(row), least);
  }
}

TEST_P(RowTest, Assign) {
  format_ = RowFormat(64, std::get<1>(GetParam()));
  for (int round = 0; round < 5; ++round) {
    const auto mask = static_cast<uint32_t>(random_());
    Lanes lanes = Any(9);
    RowCopy row = Pack(lanes);
    format_.Assign(row.data(), {&mask, 1}, 42);
    for (int bit = 0; bit < 32; ++bit) {
      if ((mask >> bit & 1) != 0) lanes[bit] = 42;
    }
    ASSERT_EQ(Unpack(row), lanes);
  }
}

TEST_P(RowTest, MinimalEntries) {
  for (int round = 0; round < 100; ++round) {
    Renew();
    // Random edges among the landmarks and one more vertex, closed by Floyd and Warshall.
    const int count = format_.landmarks();
    std::vector<Lanes> to(count + 1, Lanes(count + 1, kInfinite));
    for (int v = 0; v <= count; ++v) {
      for (int edge = 0; edge < 3; ++edge) to[v][random_() % (count + 1)] = random_() % 3;
      to[v][v] = 0;
    }
    for (int via = 0; via <= count; ++via) {
      for (Lanes& from : to) {
        for (int r = 0; r <= count; ++r) from[r] = std::min(from[r], to[via][r] + from[via]);
      }
    }
    Lanes distances;
    for (int q = 0; q < count; ++q)
      distances.insert(distances.end(), to[q].begin(), to[q].end() - 1);
    const Highway highway(format_, distances);
    const Lanes row(to[count].begin(), to[count].end() - 1);
    RowCopy entries;
    highway.Minimise(Pack(row).data(), entries.data());
    ASSERT_FALSE(CheckLabel(highway, row, Unpack(entries)));
  }
}

INSTANTIATE_TEST_SUITE_P(Targets, RowTest,
                         testing::Combine(testing::ValuesIn(hwy::SupportedAndGeneratedTargets()),
                                          testing::Values(1, 2, 4, 8)),
                         [](const auto& test) {
                           return hwy::TargetName(std::get<0>(test.param)) +
                                  ("_" + std::to_string(std::get<1>(test.param)));
                         });

}  // namespace
}  // namespace rockhop
