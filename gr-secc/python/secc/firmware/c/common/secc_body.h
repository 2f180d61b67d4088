/* The state of a body that is being received. It is private, like all of a secc_rx. */

#ifndef SECC_BODY_H
#define SECC_BODY_H

#include "secc_coder.h"

/* A decoder asks for the bits on air in chunks of 1 to 8, whichever suits it. */
typedef struct {
    secc_sink sink;
    secc_decoder decoder;
    uint8_t chunk;  /* the latest bit is the lowest */
    uint8_t wanted; /* bits before the chunk is complete; 0 unless a frame is being read */
} secc_body;

#endif
