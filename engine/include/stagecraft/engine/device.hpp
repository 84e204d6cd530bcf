// States and cells on a GPU. Link stagecraft::device.
#pragma once

#include "stagecraft/engine/device/device_blocks.hpp"
#include "stagecraft/engine/device/device_cells.hpp"
#include "stagecraft/engine/vector/composite.hpp"
