// Highway compiles this file once for each instruction set and picks one at run time.

#include "index/labels/row_kernels.h"

#include <bit>
#include <limits>
#include <type_traits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "index/labels/row_kernels.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace rockhop::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

// T is the signed lane type. Rows leave its top two bits free but for the infinite value, so
// signed comparisons, which every instruction set has, are enough.
template <class T>
struct Kernels {
  using D = hn::CappedTag<T, 32 / sizeof(T)>;
  using V = hn::Vec<D>;
  static constexpr T kNone = std::numeric_limits<T>::max();
  static constexpr T kLimit = kNone / 2;

  static size_t Step() { return hn::Lanes(D()); }
  static V All(Distance value) { return hn::Set(D(), static_cast<T>(value)); }
  static V Read(const char* row, size_t lane) {
    return hn::LoadU(D(), reinterpret_cast<const T*>(row) + lane);
  }
  static void Write(V values, char* row, size_t lane) {
    hn::StoreU(values, D(), reinterpret_cast<T*>(row) + lane);
  }
  static bool Any(hn::Mask<D> mask) { return !hn::AllFalse(D(), mask); }
  static Distance Widen(T value) { return value == kNone ? kInfinite : value; }

  // Highway 1.0 has no reductions over bytes.
  template <bool kLeast>
  static T Reduce(V values) {
    T lanes[32 / sizeof(T)];
    hn::StoreU(values, D(), lanes);
    T best = lanes[0];
    for (size_t i = 0; i < Step(); ++i) {
      best = kLeast ? HWY_MIN(best, lanes[i]) : HWY_MAX(best, lanes[i]);
    }
    return best;
  }

  // a + b, or the infinite value if either is.
  static V Sum(V a, V b) { return hn::Add(hn::Min(a, hn::Sub(All(kNone), b)), b); }

  // base + step. Only the widest rows can reach their limit, and they stop there.
  static V Offer(V base, Distance step) {
    const V sum = Sum(base, All(step));
    if constexpr (sizeof(T) < sizeof(Distance)) return sum;
    return hn::IfThenElse(hn::Eq(base, All(kNone)), base, hn::Min(sum, All(kLimit)));
  }

  static Distance MinSum(const char* a, const char* b, size_t lanes) {
    V least = All(kNone);
    for (size_t i = 0; i < lanes; i += Step()) least = hn::Min(least, Sum(Read(a, i), Read(b, i)));
    return Widen(Reduce<true>(least));
  }

  static V Excess(const char* a, const char* b, size_t lanes) {
    V most = All(0);
    for (size_t i = 0; i < lanes; i += Step())
      most = hn::Max(most, hn::Sub(Read(a, i), Read(b, i)));
    return most;
  }

  static V Gap(const char* least, const char* row, const char* most, size_t lanes) {
    V widest = All(0);
    for (size_t i = 0; i < lanes; i += Step()) {
      const V below = hn::Sub(Read(least, i), Read(row, i));
      const V above = hn::Sub(Read(row, i), Read(most, i));
      widest = hn::Max(widest, hn::Max(below, above));
    }
    return widest;
  }

  static Distance Greatest(V gaps) {
    const T gap = Reduce<false>(gaps);
    return gap > kLimit ? kInfinite : gap;
  }
  static bool Reaches(V gaps, Distance gap) {
    return Any(hn::Gt(gaps, All(HWY_MIN(gap - 1, Distance{kLimit}))));
  }

  static Distance MaxExcess(const char* a, const char* b, size_t lanes) {
    return Greatest(Excess(a, b, lanes));
  }
  static Distance MaxGap(const char* least, const char* row, const char* most, size_t lanes) {
    return Greatest(Gap(least, row, most, lanes));
  }
  static bool ExcessReaches(const char* a, const char* b, Distance gap, size_t lanes) {
    return Reaches(Excess(a, b, lanes), gap);
  }
  static bool GapReaches(const char* least, const char* row, const char* most, Distance gap,
                         size_t lanes) {
    return Reaches(Gap(least, row, most, lanes), gap);
  }

  static Distance MaxFinite(const char* row, size_t lanes) {
    V most = All(0);
    for (size_t i = 0; i < lanes; i += Step()) {
      const V values = Read(row, i);
      most = hn::Max(most, hn::IfThenZeroElse(hn::Eq(values, All(kNone)), values));
    }
    return Reduce<false>(most);
  }

  static bool Holds(const char* row, Distance value, size_t lanes) {
    for (size_t i = 0; i < lanes; i += Step()) {
      if (Any(hn::Eq(Read(row, i), All(value)))) return true;
    }
    return false;
  }

  static bool Shortens(const char* row, const char* base, Distance step, size_t lanes) {
    auto shorter = hn::FirstN(D(), 0);
    for (size_t i = 0; i < lanes; i += Step()) {
      shorter = hn::Or(shorter, hn::Lt(Offer(Read(base, i), step), Read(row, i)));
    }
    return Any(shorter);
  }

  static Distance Lower(char* row, const char* base, Distance step, size_t lanes) {
    V least = All(kNone);
    for (size_t i = 0; i < lanes; i += Step()) {
      const V old = Read(row, i);
      const V offer = Offer(Read(base, i), step);
      least = hn::Min(least, hn::IfThenElse(hn::Lt(offer, old), offer, All(kNone)));
      Write(hn::Min(offer, old), row, i);
    }
    return Widen(Reduce<true>(least));
  }

  static void TakeLeast(char* row, const char* base, Distance step, size_t lanes) {
    for (size_t i = 0; i < lanes; i += Step())
      Write(hn::Min(Read(row, i), Offer(Read(base, i), step)), row, i);
  }

  static void TakeMost(char* row, const char* base, Distance step, size_t lanes) {
    for (size_t i = 0; i < lanes; i += Step()) {
      const V values = Read(base, i);
      const V less = hn::Sub(values, hn::IfThenZeroElse(hn::Eq(values, All(kNone)), All(step)));
      Write(hn::Max(Read(row, i), less), row, i);
    }
  }

  // Two vectors at a time, which halves the work on each offer.
  static void LeastOffer(char* row, const char* bases, size_t stride, const RowOffer* offers,
                         size_t count, size_t lanes) {
    for (size_t i = 0; i < lanes; i += 2 * Step()) {
      const size_t next = HWY_MIN(i + Step(), lanes - Step());
      V first = All(kNone);
      V second = All(kNone);
      for (size_t k = 0; k < count; ++k) {
        const char* base = bases + offers[k].base * stride;
        first = hn::Min(first, Offer(Read(base, i), offers[k].step));
        second = hn::Min(second, Offer(Read(base, next), offers[k].step));
      }
      Write(first, row, i);
      Write(second, row, next);
    }
  }

  template <bool kKeep>
  static bool FilterTies(char* row, const char* base, Distance step, size_t lanes) {
    V least = All(kNone);
    for (size_t i = 0; i < lanes; i += Step()) {
      const V old = Read(row, i);
      const auto tie = hn::Eq(old, Offer(Read(base, i), step));
      const auto keep = kKeep ? tie : hn::Or(hn::Not(tie), hn::Eq(old, All(kTooFarLane)));
      const V kept = hn::IfThenElse(keep, old, All(kNone));
      Write(kept, row, i);
      least = hn::Min(least, kept);
    }
    return Any(hn::Lt(least, All(kNone)));
  }
  static constexpr T kTooFarLane = sizeof(T) == sizeof(Distance) ? kLimit : kNone;

  static void Erase(char* row, const char* which, size_t lanes) {
    for (size_t i = 0; i < lanes; i += Step()) {
      Write(hn::IfThenElse(hn::Lt(Read(which, i), All(kNone)), All(kNone), Read(row, i)), row, i);
    }
  }

  // The lanes from `i` that landmark `q` covers. Subtracting cannot overflow, and an infinite cover
  // or own distance never gives a match that matters.
  static auto CoveredBy(size_t q, size_t i, const char* row, const char* covers, size_t lanes) {
    const V distance = hn::Set(D(), reinterpret_cast<const T*>(row)[q]);
    return hn::Eq(hn::Sub(Read(row, i), distance), Read(covers, q * lanes + i));
  }

  static void DropCoveredBy(size_t q, char* entries, const char* row, const char* covers,
                            size_t lanes) {
    for (size_t i = 0; i < lanes; i += Step()) {
      const auto covered = CoveredBy(q, i, row, covers, lanes);
      Write(hn::IfThenElse(covered, All(kNone), Read(entries, i)), entries, i);
    }
  }

  static void DropCoveredByAll(char* entries, const char* row, const char* covers, size_t landmarks,
                               size_t lanes) {
    for (size_t i = 0; i < lanes; i += Step()) {
      auto covered = hn::FirstN(D(), 0);
      for (size_t q = 0; q < landmarks; ++q) {
        covered = hn::Or(covered, CoveredBy(q, i, row, covers, lanes));
      }
      Write(hn::IfThenElse(covered, All(kNone), Read(row, i)), entries, i);
    }
  }

  // Whatever a covered landmark covers, its own coverer does too. So only the landmarks that are
  // left need a turn, and the nearest goes first because it covers the most.
  static void DropCoveredByUncovered(char* entries, const char* row, const char* covers,
                                     size_t lanes) {
    V least = All(kNone);
    for (size_t i = 0; i < lanes; i += Step()) {
      least = hn::Min(least, Read(row, i));
      Write(Read(row, i), entries, i);
    }
    const T nearest = Reduce<true>(least);
    if (nearest == kNone) return;
    for (const bool first_round : {true, false}) {
      for (size_t i = 0; i < lanes; i += Step()) {
        for (size_t done = 0; done < Step(); ++done) {
          const V left = Read(entries, i);
          const auto is_nearest = hn::Eq(left, All(nearest));
          const auto due =
              first_round ? is_nearest : hn::AndNot(is_nearest, hn::Ne(left, All(kNone)));
          const intptr_t next = hn::FindFirstTrue(D(), hn::AndNot(hn::FirstN(D(), done), due));
          if (next < 0) break;
          done = next;
          DropCoveredBy(i + done, entries, row, covers, lanes);
        }
      }
    }
  }

  // In a short row, skipping a landmark costs more in wrong branches than its turn does.
  static void DropCovered(char* entries, const char* row, const char* covers, size_t landmarks,
                          size_t lanes) {
    constexpr size_t kMostSteps = 128;
    if (landmarks * lanes <= kMostSteps * Step()) {
      DropCoveredByAll(entries, row, covers, landmarks, lanes);
    } else {
      DropCoveredByUncovered(entries, row, covers, lanes);
    }
  }

  static void Assign(char* rows, const uint32_t* masks, size_t count, Distance value,
                     size_t lanes) {
    for (size_t row = 0; row < count; ++row) {
      const uint64_t mask = masks[row];
      for (size_t i = 0; i < 32; i += Step()) {
        const uint64_t bits = mask >> i;
        const auto chosen = hn::LoadMaskBits(D(), reinterpret_cast<const uint8_t*>(&bits));
        const size_t lane = row * lanes + i;
        Write(hn::IfThenElse(chosen, All(value), Read(rows, lane)), rows, lane);
      }
    }
  }

  static constexpr RowKernels kTable = {MinSum,
                                        MaxExcess,
                                        MaxGap,
                                        ExcessReaches,
                                        GapReaches,
                                        MaxFinite,
                                        Holds,
                                        Shortens,
                                        Lower,
                                        TakeLeast,
                                        TakeMost,
                                        FilterTies<true>,
                                        FilterTies<false>,
                                        LeastOffer,
                                        Erase,
                                        DropCovered,
                                        Assign};
};

const RowKernels* Select(int width) {
  const RowKernels* const tables[] = {&Kernels<int8_t>::kTable, &Kernels<int16_t>::kTable,
                                      &Kernels<int32_t>::kTable, &Kernels<int64_t>::kTable};
  return tables[std::countr_zero(static_cast<unsigned>(width))];
}

}  // namespace rockhop::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace rockhop {

HWY_EXPORT(Select);

const RowKernels& KernelsFor(int width) { return *HWY_DYNAMIC_DISPATCH(Select)(width); }

}  // namespace rockhop
#endif
