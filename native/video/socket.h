#pragma once

namespace tristim {

// Asks the system to let a local socket hold this many unread bytes, which Node cannot do. It may allow fewer.
// On Windows, and for anything but a socket, this does nothing.
void widenSocket(int descriptor, int bytes);

}  // namespace tristim
