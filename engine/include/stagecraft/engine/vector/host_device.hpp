#pragma once

/// Marks a function that runs on the host and, when nvcc compiles it, on a device too.
#ifdef __CUDACC__
#define STAGECRAFT_HOST_DEVICE __host__ __device__
#else
#define STAGECRAFT_HOST_DEVICE
#endif
