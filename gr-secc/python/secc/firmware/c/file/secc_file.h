/* The file receiver: file packets in, a verified file in non-volatile memory out.
 *
 * Compile secc_file.c with the headers beside it. It uses no heap and no library, and does not
 * depend on the code or on secc_rx. The power may fail at any time, also within a write.
 *
 * A hash is no signature: anyone in range can send a file.
 */

#ifndef SECC_FILE_H
#define SECC_FILE_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The least capacity that takes a file of `size` bytes. */
#define SECC_FILE_CAPACITY(size) ((uint32_t)(size) + ((uint32_t)(size) + 31) / 32 + 353)

/* Private: see secc_sha256.h. */
typedef struct {
    uint32_t hash[8];      /* of the blocks before this one */
    uint32_t working[8];   /* the standard's h down to a */
    uint32_t schedule[16]; /* the words for the last 16 rounds */
} secc_sha256;

/* Private: what is known about the file. It is stored as it stands, so its layout is fixed. */
typedef struct {
    uint32_t check;
    uint32_t size;
    uint32_t position;  /* how far the stage has come, in the file's bytes */
    uint8_t digest[32]; /* from the manifest; before that only its first bytes, the file's id */
    uint8_t stage;
    uint8_t stamp; /* what this file's marks hold */
    uint8_t zeros[2];
    secc_sha256 sha256; /* stored only while the file is being hashed */
} secc_file_record;

/* The members are private. They are declared here so that a receiver needs no heap. */
typedef struct {
    secc_file_record record;
    uint32_t capacity;
    uint32_t too_large;    /* the id in the last manifest that did not fit */
    uint8_t has_too_large; /* there has been one */
    uint8_t slot;          /* which of the two stored records counts */
    uint8_t piece_missing; /* so there is nothing to check until another arrives */
    uint8_t has_hashed;    /* since power-up */
    uint8_t blocks;        /* hashed since power-up, counted round from 16 to 31 */
    uint8_t manifests;     /* since the hash failed */
} secc_file;

/* You supply these two, over memory that outlives a power cut and can be rewritten byte by byte.
 * It may hold anything at first, and after that only this receiver may write to it. A write must be
 * complete when it returns. One that is cut short may leave garbage in the bytes it was given.
 */
void secc_storage_read(uint32_t address, uint8_t *data, uint16_t size);
void secc_storage_write(uint32_t address, const uint8_t *data, uint16_t size);

/* Call it at each power-up, always with the same capacity. The file and the bookkeeping take
 * addresses below that. It writes nothing.
 */
void secc_file_init(secc_file *file, uint32_t capacity);

/* Takes a payload from secc_rx_run, and passes over any that is no file packet.
 *
 * The manifest of another file discards the one that is there, unless the new one is too large.
 */
void secc_file_accept(secc_file *file, const uint8_t *payload, uint16_t size);

/* Does one short step of any checking. Returns the size of the file at address 0 if it is whole
 * and right, or -1. It takes about one call for every 16 bytes of the file.
 */
int32_t secc_file_poll(secc_file *file);

/* Returns 1 if secc_file_poll has work to do, and 0 if nothing can happen until the next packet. */
uint8_t secc_file_busy(const secc_file *file);

/* A file that was found right stays whole through power cuts, with no more hashing. If the memory
 * may have changed since, call this: secc_file_poll then hashes it afresh, and if it is wrong,
 * the pieces that differ are written when they next come.
 */
void secc_file_verify_again(secc_file *file);

#ifdef __cplusplus
}
#endif

#endif
