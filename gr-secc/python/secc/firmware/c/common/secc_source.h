/* What an encoder reads: the payload, its CRC, a 1 and then zeros, whitened. Part of secc_tx.c. */

#ifndef SECC_SOURCE_H
#define SECC_SOURCE_H

#include "secc_crc.h"
#include "secc_types.h"

#define MARKER SECC_CRC_BYTES /* places in the trailer */
#define PADDING (MARKER + 1)

static void source_open(secc_source *source, const uint8_t *payload, uint16_t size)
{
    source->end = payload + size;
    source->checked = payload;
    source->crc = SECC_CRC_START;
    source->trailer[MARKER] = 0x80;
    source->trailer[PADDING] = 0;
}

/* Sets a reader to the first bit of a source that has just been opened. */
static void source_first(const secc_source *source, secc_reader *reader)
{
    reader->byte = source->checked;
    reader->mask = 0x80;
    reader->whitening = SECC_WHITENING_START;
}

/* Takes one more byte into the CRC. Done for each bit of a frame, it keeps ahead of any reader. */
static void source_prepare(secc_source *source)
{
    uint32_t crc;

    if (source->checked == source->end)
        return;
    secc_crc_update(&source->crc, *source->checked++);
    if (source->checked != source->end)
        return;

    crc = ~source->crc;
    for (uint8_t i = SECC_CRC_BYTES; i != 0; i--, crc >>= 8)
        source->trailer[i - 1] = (uint8_t)crc;
}

static uint8_t source_read(const secc_source *source, secc_reader *reader)
{
    uint8_t mask = reader->mask;

    if (mask == 0x80)
        reader->whitened = *reader->byte ^ secc_whitening_next(&reader->whitening);
    reader->mask = mask >> 1;
    if (reader->mask == 0) {
        reader->mask = 0x80;
        if (reader->byte != &source->trailer[PADDING] && ++reader->byte == source->end)
            reader->byte = source->trailer;
    }
    return (reader->whitened & mask) != 0;
}

/* Returns 1 if the reader has passed the end marker, so that only padding is left. */
static uint8_t source_exhausted(const secc_source *source, const secc_reader *reader)
{
    return reader->byte == &source->trailer[PADDING] ||
           (reader->byte == &source->trailer[MARKER] && reader->mask != 0x80);
}

#endif
