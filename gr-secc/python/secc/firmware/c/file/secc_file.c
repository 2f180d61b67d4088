/* The file receiver. See secc_file.h for its use, and gr-secc's docs/tag-files.md for the layout.
 *
 *   0                                                                 capacity
 *   | the file ->          <- its marks | record 0 | record 1 | selector |
 *
 * Three rules make it safe to lose the power at any byte:
 *
 * 1. A record is written to the slot that does not count, and then the selector's lowest bit is
 *    turned to it. Whatever a cut leaves in the selector, it names the old record or the new.
 * 2. No byte of the file changes while the record holds any part of a hash.
 * 3. The marks only say when a hash is worth trying. Whether a piece is written depends on the
 *    bytes that are there, so a wrong piece or a wrong mark is mended when the piece comes again.
 */

#include "secc_file.h"

#include <stddef.h>

#include "secc_sha256.h"

/* So that a program which receives no file can still compile every secc_*.c. */
#if defined(__GNUC__) && defined(__ELF__)
#pragma weak secc_storage_read
#pragma weak secc_storage_write
#endif

/* File packets: see docs/files.md. */
enum { PIECE = 1, MANIFEST = 2, REPAIR = 3 };
enum { ID_BYTES = 4, NUMBER_BYTES = 5, DIGEST_BYTES = 32 };
enum { KIND_AT = 1, ID_AT = 2, NUMBER_AT = ID_AT + ID_BYTES, REST_AT = NUMBER_AT + NUMBER_BYTES };
enum { REPAIR_SYMBOL_AT = REST_AT + NUMBER_BYTES + DIGEST_BYTES - ID_BYTES };

/* The stages, as they are stored. */
enum {
    EMPTY = 0,
    AWAITING_MANIFEST = 1,
    AWAITING_LAST_PIECE = 2, /* which may be too short to have a mark */
    CHECKING_MARKS = 3,
    HASHING = 4,
    HASH_FAILED = 5,
    WHOLE = 6
};

#define RECORD_BYTES ((uint8_t)sizeof(secc_file_record))
#define BOOKKEEPING_BYTES (2 * RECORD_BYTES + 1) /* besides the marks */
#define BYTES_PER_MARK 32
#define MARKS_PER_STEP 128
#define BYTES_PER_HASH_STEP (SHA256_BLOCK_BYTES / 4)
#define MOST_UNSAVED_BLOCKS 16
#define CHUNK_BYTES 32 /* are compared at a time */
#define LARGEST_SIZE 0x7FFFFFFFUL

typedef char the_record_has_no_padding[SECC_FILE_CAPACITY(0) == BOOKKEEPING_BYTES ? 1 : -1];

/* Storage. */

/* Returns how many marks belong to the bytes before `offset`. Each is for the first of its 32. */
static uint32_t marks_before(uint32_t offset)
{
    return (offset + BYTES_PER_MARK - 1) / BYTES_PER_MARK;
}

static uint8_t fits(const secc_file *file, uint32_t size)
{
    return size <= LARGEST_SIZE && size + marks_before(size) + BOOKKEEPING_BYTES <= file->capacity;
}

/* The marks run down from here, so that their place does not depend on the file's size. */
static uint32_t marks_top(const secc_file *file)
{
    return file->capacity - BOOKKEEPING_BYTES;
}

static uint32_t record_address(const secc_file *file)
{
    return marks_top(file) + (file->slot ? RECORD_BYTES : 0);
}

/* Returns how many of the stored bytes, from the first on, are the same as `data`. */
static uint16_t already_stored(uint32_t address, const uint8_t *data, uint16_t size)
{
    const uint8_t *next = data;
    uint8_t chunk[CHUNK_BYTES];

    while (size != 0) {
        uint8_t count = size < CHUNK_BYTES ? (uint8_t)size : CHUNK_BYTES;

        secc_storage_read(address, chunk, count);
        address += count;
        size -= count;
        for (const uint8_t *stored = chunk; count != 0; count--, next++) {
            if (*stored++ != *next)
                return (uint16_t)(next - data);
        }
    }
    return (uint16_t)(next - data);
}

/* Between two blocks a hash has less to remember than within one. */
static uint8_t record_bytes(const secc_file_record *record)
{
    if (record->stage != HASHING)
        return offsetof(secc_file_record, sha256);
    if (record->position % SHA256_BLOCK_BYTES == 0)
        return offsetof(secc_file_record, sha256.working);
    return RECORD_BYTES;
}

/* Fletcher's two sums, modulo 2^16. They tell a record from what the storage held at first. */
static uint32_t record_check(const secc_file *file)
{
    const uint8_t *bytes = (const uint8_t *)&file->record;
    const uint8_t *end = bytes + record_bytes(&file->record);
    uint16_t sum = 0x5ECC, sum_of_sums = 0;

    for (bytes += sizeof file->record.check; bytes != end; bytes++) {
        sum += *bytes;
        sum_of_sums += sum;
    }
    return ((uint32_t)sum_of_sums << 16 | sum) ^ file->capacity;
}

/* The same work gives the same record, so a write that was cut goes on where it stopped. */
static void save_record(secc_file *file, uint8_t stage)
{
    secc_file_record *record = &file->record;
    const uint8_t *bytes = (const uint8_t *)record;
    uint32_t address;
    uint16_t size, same;

    record->stage = stage;
    record->check = record_check(file);
    file->slot ^= 1;
    address = record_address(file);
    size = record_bytes(record);
    same = already_stored(address, bytes, size);
    if (same != size)
        secc_storage_write(address + same, bytes + same, (uint16_t)(size - same));
    secc_storage_write(file->capacity - 1, &file->slot, 1);
}

/* Sets the marks of the bytes from `start` up to `end`. */
static void set_marks(secc_file *file, uint32_t start, uint32_t end)
{
    uint32_t address = marks_top(file) - marks_before(end);
    uint16_t left = (uint16_t)(marks_before(end) - marks_before(start));
    uint8_t marks[CHUNK_BYTES];

    while (left != 0) {
        uint8_t count = left < CHUNK_BYTES ? (uint8_t)left : CHUNK_BYTES;
        uint8_t changed = 0;

        secc_storage_read(address, marks, count);
        for (uint8_t i = 0; i < count; i++) {
            if (marks[i] != file->record.stamp) {
                marks[i] = file->record.stamp;
                changed = 1;
            }
        }
        if (changed) {
            secc_storage_write(address, marks, count);
            file->piece_missing = 0;
        }
        address += count;
        left -= count;
    }
}

/* Packets. */

/* Returns a number of five bytes, or one that fits no storage if it is too large for 32 bits. */
static uint32_t read_number(const uint8_t *bytes)
{
    return bytes[0] != 0 ? UINT32_MAX : big_endian_word(bytes + 1);
}

static uint8_t is_this_file(const secc_file *file, const uint8_t *id)
{
    return file->record.stage != EMPTY &&
           big_endian_word(file->record.digest) == big_endian_word(id);
}

/* Returns 1 if that changed any byte. */
static uint8_t copy_bytes(uint8_t *to, const uint8_t *from, uint8_t count)
{
    uint8_t changed = 0;

    for (; count != 0; count--, to++, from++) {
        changed |= *to ^ *from;
        *to = *from;
    }
    return changed != 0;
}

/* A new stamp clears every mark at once. Blank memory holds 0x00 or 0xFF, so those are left out. */
static void start_file(secc_file *file, const uint8_t *id)
{
    secc_file_record *record = &file->record;

    record->stamp = record->stamp >= 0xFE ? 1 : (uint8_t)(record->stamp + 1);
    record->size = record->position = 0;
    copy_bytes(record->digest, id, ID_BYTES);
    file->piece_missing = 0;
}

/* The marks have been checked already. */
static void hash_again(secc_file *file)
{
    file->record.position = file->record.size;
    save_record(file, CHECKING_MARKS);
}

/* `digest_tail` is the digest without the id, which is its start. */
static void take_manifest(secc_file *file, const uint8_t *id, uint32_t size,
                          const uint8_t *digest_tail)
{
    secc_file_record *record = &file->record;
    uint8_t known = is_this_file(file, id), changed;

    if (!fits(file, size)) {
        file->too_large = big_endian_word(id);
        file->has_too_large = 1;
        return;
    }
    changed = copy_bytes(record->digest + ID_BYTES, digest_tail, DIGEST_BYTES - ID_BYTES);
    if (known && record->stage == AWAITING_MANIFEST) {
        /* The last piece may be among those that came first. */
        record->size = size;
        save_record(file, CHECKING_MARKS);
    } else if (!known || changed || size != record->size) {
        start_file(file, id);
        record->size = size;
        save_record(file, size == 0 ? CHECKING_MARKS : AWAITING_LAST_PIECE);
    }
}

static void take_piece(secc_file *file, const uint8_t *id, uint32_t offset, const uint8_t *data,
                       uint16_t size)
{
    secc_file_record *record = &file->record;
    uint32_t end = offset + size;
    uint16_t same;

    if (end < offset || record->stage == WHOLE)
        return;
    if (record->stage > AWAITING_MANIFEST) {
        /* Another file may yet prove too large, so only its manifest replaces this one. */
        if (!is_this_file(file, id) || end > record->size)
            return;
    } else if (!fits(file, end) || (file->has_too_large && file->too_large == big_endian_word(id))) {
        return;
    } else if (!is_this_file(file, id)) {
        start_file(file, id);
        save_record(file, AWAITING_MANIFEST);
    }

    same = already_stored(offset, data, size);
    if (same != size) {
        if (record->stage >= HASHING)
            hash_again(file);
        secc_storage_write(offset + same, data + same, (uint16_t)(size - same));
    }
    set_marks(file, offset, end);
    if (record->stage == AWAITING_LAST_PIECE && end == record->size)
        save_record(file, CHECKING_MARKS);
}

/* If a whole round of the carousel has mended nothing, the fault may have been in a read. */
static void end_round(secc_file *file, const uint8_t *id)
{
    if (file->record.stage == HASH_FAILED && is_this_file(file, id) && ++file->manifests == 2)
        hash_again(file);
}

/* Checking. */

/* Moves the position on, a chunk at a time, until a mark is missing. */
static void check_marks(secc_file *file)
{
    secc_file_record *record = &file->record;
    uint8_t marks[CHUNK_BYTES];

    for (uint8_t chunk = 0; chunk < MARKS_PER_STEP / CHUNK_BYTES; chunk++) {
        uint32_t passed = marks_before(record->position);
        uint32_t left = marks_before(record->size) - passed;
        uint8_t count = left < CHUNK_BYTES ? (uint8_t)left : CHUNK_BYTES;

        if (count == 0)
            break;
        secc_storage_read(marks_top(file) - passed - count, marks, count);
        for (uint8_t i = 0; i < count; i++) {
            if (marks[i] != record->stamp) {
                file->piece_missing = 1;
                return;
            }
        }
        record->position += (uint16_t)count * BYTES_PER_MARK;
    }
    save_record(file, CHECKING_MARKS);
}

/* After the first step since power-up, so that the shortest spell of power gains something. Then
 * after 1, 2, 4, ... blocks, which wears the storage little. */
static uint8_t save_is_due(secc_file *file, uint8_t block_ended)
{
    uint8_t first = !file->has_hashed;

    file->has_hashed = 1;
    if (!block_ended)
        return first;
    if (++file->blocks == 2 * MOST_UNSAVED_BLOCKS)
        file->blocks = MOST_UNSAVED_BLOCKS;
    return (file->blocks & (file->blocks - 1)) == 0;
}

static void hash_step(secc_file *file)
{
    secc_file_record *record = &file->record;
    secc_sha256 *sha = &record->sha256;
    uint8_t quarter = (uint8_t)record->position / BYTES_PER_HASH_STEP % 4;

    if (quarter == 0) {
        uint32_t left = record->position < record->size ? record->size - record->position : 0;
        uint8_t filled = left < SHA256_BLOCK_BYTES ? (uint8_t)left : SHA256_BLOCK_BYTES;

        if (filled != 0)
            secc_storage_read(record->position, sha256_block(sha), filled);
        sha256_load(sha, record->position, filled, record->size);
    }
    sha256_step(sha, quarter);
    record->position += BYTES_PER_HASH_STEP;

    if (record->position >= sha256_padded(record->size)) {
        file->manifests = 0;
        save_record(file, sha256_equals(sha, record->digest) ? WHOLE : HASH_FAILED);
    } else if (save_is_due(file, quarter == 3)) {
        save_record(file, HASHING);
    }
}

/* The calls. */

void secc_file_init(secc_file *file, uint32_t capacity)
{
    secc_file_record *record = &file->record;
    uint8_t *bytes = (uint8_t *)record;
    const uint8_t head = offsetof(secc_file_record, sha256);

    file->capacity = capacity;
    file->has_too_large = file->piece_missing = 0;
    file->has_hashed = file->blocks = file->manifests = 0;
    record->stage = EMPTY;
    if (!fits(file, 0))
        return;

    secc_storage_read(capacity - 1, &file->slot, 1);
    file->slot &= 1;
    secc_storage_read(record_address(file), bytes, head);
    if (record->stage == HASHING)
        secc_storage_read(record_address(file) + head, bytes + head, record_bytes(record) - head);
    if (record->check != record_check(file) || record->stage > WHOLE || !fits(file, record->size))
        record->stage = EMPTY;
    record->zeros[0] = record->zeros[1] = 0;
}

void secc_file_accept(secc_file *file, const uint8_t *payload, uint16_t size)
{
    const uint8_t *id, *rest;

    if (size <= REST_AT || payload[0] != 'F')
        return;
    id = payload + ID_AT;
    rest = payload + REST_AT;

    if (payload[KIND_AT] == PIECE) {
        take_piece(file, id, read_number(payload + NUMBER_AT), rest, (uint16_t)(size - REST_AT));
    } else if (payload[KIND_AT] == MANIFEST) {
        if (size == REST_AT + DIGEST_BYTES && big_endian_word(id) == big_endian_word(rest)) {
            take_manifest(file, id, read_number(payload + NUMBER_AT), rest + ID_BYTES);
            end_round(file, id);
        }
    } else if (payload[KIND_AT] == REPAIR) {
        /* A tag has no use for the symbol, but the rest does a manifest's work. */
        if (size > REPAIR_SYMBOL_AT && read_number(rest) != 0)
            take_manifest(file, id, read_number(rest), rest + NUMBER_BYTES);
    }
}

int32_t secc_file_poll(secc_file *file)
{
    secc_file_record *record = &file->record;

    if (record->stage == CHECKING_MARKS && record->position >= record->size) {
        record->stage = HASHING;
        record->position = 0;
        sha256_start(&record->sha256);
    }
    if (record->stage == HASHING)
        hash_step(file);
    else if (secc_file_busy(file))
        check_marks(file);
    return record->stage == WHOLE ? (int32_t)record->size : -1;
}

void secc_file_verify_again(secc_file *file)
{
    if (file->record.stage == WHOLE)
        hash_again(file);
}

uint8_t secc_file_busy(const secc_file *file)
{
    uint8_t stage = file->record.stage;

    return stage == HASHING || (stage == CHECKING_MARKS && !file->piece_missing);
}
