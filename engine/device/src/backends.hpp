#pragma once

#include "stagecraft/engine/device/device.hpp"

namespace stagecraft::detail {

std::unique_ptr<DeviceBackend> emulated_backend();

/// Throws InputError if there is no such device.
std::unique_ptr<DeviceBackend> cuda_backend(int number, CUstream_st* stream);

}  // namespace stagecraft::detail
