// Keys, lengths, sizes and packed columns.

#include <gtest/gtest.h>

#include <cmath>
#include <random>

#include "engine/graph/lists/list_page.h"
#include "engine/graph/packed.h"
#include "rockhop/options.h"
#include "rockhop/types.h"

namespace rockhop {
namespace {

TEST(Key, OnlyPlainSpellingsAreIntegers) {
  EXPECT_TRUE(Key("42") == Key(42));
  EXPECT_TRUE(Key("0") == Key(0));
  EXPECT_TRUE(Key("18446744073709551615") == Key(UINT64_MAX));
  EXPECT_TRUE(Key(-1) == Key("-1"));
  for (const char* text : {"-1", "007", "+7", "7.0", " 7", "", "18446744073709551616"}) {
    EXPECT_FALSE(Key(text).is_integer()) << text;
    EXPECT_EQ(Key(text).ToString(), text);
  }
}

TEST(Key, TextMustBeShortUtf8) {
  EXPECT_TRUE(Key(std::string(1024, 'k')).Validate().ok());
  EXPECT_TRUE(Key("Zoë 李 😀").Validate().ok());
  EXPECT_FALSE(Key(std::string(1025, 'k')).Validate().ok());
  for (const char* text : {"K\xF6ln", "\xC0\x80", "\xED\xA0\x80", "\xE6\x9D"})
    EXPECT_FALSE(Key(text).Validate().ok());
}

TEST(Length, ParsesDecimalsExactly) {
  for (const auto& [text, shown, rounds] : {std::tuple("0.1", "0.1", false),
                                            {".5", "0.5", false},
                                            {"5.", "5", false},
                                            {"1e3", "1000", false},
                                            {"+2.50E-1", "0.25", false},
                                            {"-0", "0", false},
                                            {"0.0000005", "0.000001", true},
                                            {"0.00000049", "0", true},
                                            {"0.9999999", "1", true},
                                            {"1.000000000", "1", false},
                                            {"1e-99999999999", "0", true}}) {
    bool rounded = false;
    EXPECT_EQ(Check(Length::Parse(text, &rounded)).ToString(), shown);
    EXPECT_EQ(rounded, rounds) << text;
  }
  for (const char* text : {"", ".", "-1", "nan", "inf", "1e", "1.2.3", "0x10", "1e30", "1,5"})
    EXPECT_FALSE(Length::Parse(text).ok()) << text;
  EXPECT_EQ(Check(Length::FromDouble(0.1 + 0.2)).ToString(), "0.3");
  EXPECT_FALSE(Length::FromDouble(NAN).ok());
}

TEST(Size, TakesBinaryUnits) {
  EXPECT_EQ(Check(ParseSize("64M")), 64U << 20);
  EXPECT_EQ(Check(ParseSize("1.5GiB")), 3U << 29);
  EXPECT_EQ(Check(ParseSize("4096")), 4096U);
  for (const char* text : {"", "M", "-1G", "lots", "0"}) EXPECT_FALSE(ParseSize(text).ok()) << text;
}

TEST(ListPage, AListThatRepeatsOneNeighbourIsRefused) {
  for (const Vertex last : {8, 9}) {
    PageBuffer buffer;
    ListPage& page = ListPage::Make(buffer, 2, false);
    const Vertex heads[] = {8, last};
    page.Splice(0, 0, 0, {heads, nullptr});
    std::string bytes;
    page.Encode(bytes);
    EXPECT_EQ(Guard([&] {
                ListPage::Decode(bytes, {false, 10, 0}, buffer);
              }).code(),
              last == 8 ? Code::kCorruption : Code::kOk);
  }
}

TEST(Packed, RoundTripsEveryWidthAndRefusesCutBytes) {
  std::mt19937_64 random(1);
  for (int width = 0; width <= 64; ++width) {
    for (const size_t count : {1, 2, 7, 64, 301}) {
      const uint64_t scale = width < 40 && count % 2 == 1 ? 1000 : 1;
      std::vector<uint64_t> values(count);
      for (uint64_t& value : values) value = (width == 0 ? 5 : random() >> (64 - width)) * scale;
      std::string bytes;
      PutPacked(bytes, values);
      std::vector<uint64_t> back(count);
      Decoder in(bytes, "a column");
      PackedColumn(in, back.size()).Unpack(0, back);
      ASSERT_EQ(back, values);
      ASSERT_TRUE(in.done());
      Decoder cut(std::string_view(bytes).substr(0, bytes.size() - 1), "a column");
      ASSERT_EQ(Guard([&] { const PackedColumn column(cut, back.size()); }).code(),
                Code::kCorruption);
    }
  }
}

}  // namespace
}  // namespace rockhop
