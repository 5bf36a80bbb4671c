// What a connection asks of a worker, and how values are written in a message. Both ends run the
// same module on the same machine, so nothing here is a stored format.
//
// A request is a RequestHeader and the arguments of its call. A reply is a Status and, if that is
// good, the call's value.

#ifndef ROCKHOP_ENGINE_FRONTS_POSTGRES_CHANNEL_MESSAGE_H_
#define ROCKHOP_ENGINE_FRONTS_POSTGRES_CHANNEL_MESSAGE_H_

#include <cstring>
#include <string>
#include <tuple>
#include <type_traits>
#include <vector>

#include "engine/base/coding.h"
#include "rockhop/db.h"

namespace rockhop::postgres {

// Each is the Db's call of that name, except the last two.
enum class Request : uint8_t {
  kDistance,
  kDistances,
  kShortestPath,
  kShortestCycle,
  kCountShortestPaths,
  kPathEdges,
  kNearest,
  // These open the header's stream.
  kShortestPaths,
  kKShortestPaths,
  kWithin,
  kWithinAny,
  kMatrix,

  kNextRows,  // Of that stream. The server closes it at its end.
  kPrometheusText,
};

struct RequestHeader {
  Request request{};
  uint64_t index = 0;   // Its number.
  uint64_t stream = 0;  // The client counts them upwards.
  std::vector<uint64_t> closed_streams;
};

// The members that travel, of each struct that cannot be copied as bytes.
template <class Struct>
auto FieldsOf(Struct& value) {
  using Type = std::remove_const_t<Struct>;
  if constexpr (std::is_same_v<Type, RequestHeader>) {
    return std::tie(value.request, value.index, value.stream, value.closed_streams);
  } else if constexpr (std::is_same_v<Type, QueryOptions>) {
    auto& conditions = value.conditions;
    return std::tie(value.limit, conditions.avoid, conditions.avoid_edges, conditions.max_degree);
  } else if constexpr (std::is_same_v<Type, KeyPair>) {
    return std::tie(value.source, value.target);
  } else if constexpr (std::is_same_v<Type, KeyEdge>) {
    return std::tie(value.source, value.target, value.weight);
  } else if constexpr (std::is_same_v<Type, KeyDistance>) {
    return std::tie(value.key, value.distance);
  } else if constexpr (std::is_same_v<Type, NearestSource>) {
    return std::tie(value.key, value.distance, value.source);
  } else {
    static_assert(std::is_same_v<Type, Path>);
    return std::tie(value.answer, value.keys);
  }
}

// Empties a buffer that is used again and again, without keeping the room of a large message.
inline void ClearMessage(std::string& message) {
  constexpr size_t kMostKeptBytes = 64 << 10;
  message.clear();
  if (message.capacity() > kMostKeptBytes) message.shrink_to_fit();
}

// Appends to a message.
class MessageWriter {
 public:
  explicit MessageWriter(std::string& message) : message_(message) {}

  template <class... Values>
  void Write(const Values&... values) {
    (Put(values), ...);
  }

 private:
  template <class Value>
  void Put(const Value& value) {
    if constexpr (std::is_trivially_copyable_v<Value>) {
      message_.append(reinterpret_cast<const char*>(&value), sizeof value);
    } else {
      std::apply([this](const auto&... fields) { this->Write(fields...); }, FieldsOf(value));
    }
  }
  template <class Element>
  void Put(const std::vector<Element>& elements) {
    Put(elements.size());
    if constexpr (std::is_trivially_copyable_v<Element>)
      message_.reserve(message_.size() + elements.size() * sizeof(Element));
    for (const Element& element : elements) Put(element);
  }
  void Put(const std::string& text) {
    Put(text.size());
    message_.append(text);
  }
  void Put(const Key& key) {
    if (key.is_integer()) return Write(true, key.integer());
    Write(false, key.text());
  }
  void Put(const Status& status) {
    Put(status.code());
    if (!status.ok()) Put(status.message());
  }

  std::string& message_;
};

// Takes the values of a message in the order in which they were written.
class MessageReader {
 public:
  explicit MessageReader(std::string_view message) : decoder_(message, "a message") {}

  template <class Value>
  Value Read() {
    Value value{};
    Get(value);
    return value;
  }

  template <class... Values>
  std::tuple<Values...> ReadEach() {
    return {Read<Values>()...};  // Braces keep the order.
  }

 private:
  template <class Value>
  void Get(Value& value) {
    if constexpr (std::is_trivially_copyable_v<Value>) {
      std::memcpy(static_cast<void*>(&value), decoder_.Bytes(sizeof value).data(), sizeof value);
    } else {
      std::apply([this](auto&... fields) { (this->Get(fields), ...); }, FieldsOf(value));
    }
  }
  template <class Element>
  void Get(std::vector<Element>& elements) {
    elements.resize(Read<size_t>());
    for (Element& element : elements) Get(element);
  }
  void Get(std::string& text) { text = decoder_.Bytes(Read<size_t>()); }
  void Get(Key& key) {
    const bool is_integer = Read<bool>();
    key = is_integer ? Key(Read<uint64_t>()) : Key(decoder_.Bytes(Read<size_t>()));
  }
  void Get(Status& status) {
    const Code code = Read<Code>();
    if (code != Code::kOk) status = {code, Read<std::string>()};
  }

  rockhop::Decoder decoder_;
};

}  // namespace rockhop::postgres

#endif  // ROCKHOP_ENGINE_FRONTS_POSTGRES_CHANNEL_MESSAGE_H_
