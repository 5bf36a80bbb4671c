// Keeps the text of a message from causing an error of its own. Characters that an encoding lacks
// are written as escapes, such as \u0141.

#ifndef ROCKHOP_ENGINE_FRONTS_POSTGRES_SHARED_MESSAGE_ENCODING_H_
#define ROCKHOP_ENGINE_FRONTS_POSTGRES_SHARED_MESSAGE_ENCODING_H_

#include <string>

namespace rockhop::postgres {

// From UTF-8, which the library's messages are in, to the database's encoding.
std::string ToDatabaseMessage(const std::string& utf8);

// Takes and returns the database's encoding. The server can convert the result for the client.
std::string ToClientMessage(const std::string& message);

}  // namespace rockhop::postgres

#endif  // ROCKHOP_ENGINE_FRONTS_POSTGRES_SHARED_MESSAGE_ENCODING_H_
