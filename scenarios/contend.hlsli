// Marks for the contend simulator. Every other compiler sees them as nothing.
#ifndef CONTEND_HLSLI
#define CONTEND_HLSLI

#ifdef __CONTEND__
// A thread is timed from CONTEND_BEGIN(name) to CONTEND_END(name), and its retries in between are counted.
#define CONTEND_BEGIN(name) __contend_begin(#name)
#define CONTEND_END(name) __contend_end(#name)
// Holds the wave for this many core cycles. On a real GPU, put work that the compiler cannot remove in its place.
#define CONTEND_SLEEP(cycles) __contend_sleep(cycles)
#else
#define CONTEND_BEGIN(name)
#define CONTEND_END(name)
#define CONTEND_SLEEP(cycles)
#endif

#endif
