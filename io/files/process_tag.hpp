// Names for processes, by which files on a shared file system say who is at work on them.
#pragma once

#include <string>
#include <string_view>

namespace efce {

/// A name that no other process has, even in another container with the same host name and process
/// id: "HOST.PID.SPACE.RANDOM", where SPACE stands for the boot and the namespace of process ids.
std::string process_tag();
std::string host_name();
/// Whether the tag names a process that this one could see, and that has ended.
bool has_ended(std::string_view tag);

}  // namespace efce
