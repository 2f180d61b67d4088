/* The decoder of any code with subblocks of up to 8 bits. Part of secc_rx.c.
 *
 * A chunk is one subblock or more, and a table gives its data.
 */

#ifndef SECC_DECODER_H
#define SECC_DECODER_H

#include "secc_body.h"
#include "secc_sink.h"
#include "secc_table.h"

static SECC_INLINE void decoder_start(secc_body *body)
{
    body->wanted = SECC_CHUNK_BITS;
}

static SECC_INLINE body_state decoder_take(secc_body *body)
{
    uint8_t data = SECC_FLASH_BYTE(&secc_chunk_data[body->chunk & ((1 << SECC_CHUNK_BITS) - 1)]);

    if (data >> SECC_CHUNK_DATA_BITS != 0)
        return BODY_BAD;
    decoder_start(body);
    return sink_commit_bits(&body->sink, data, SECC_CHUNK_DATA_BITS);
}

#endif
