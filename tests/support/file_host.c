/* Runs the tag's file receiver on the host, over a memory whose power can fail within a write.
 *
 * Standard input holds commands:
 *
 *   memory SIZE HEX    a memory that holds these bytes, and a power-up with no cuts to come
 *   cuts FIRST MOST    the power fails after FIRST more bytes are written, and from then on after
 *                      up to MOST each time; if that is 0, never again
 *   restart            the power fails now
 *   packet SIZE HEX    secc_file_accept
 *   poll COUNT         secc_file_poll, so many times or until it is not busy
 *   verify             secc_file_verify_again
 *   report             prints "report CUTS BYTES_WRITTEN RESULT MEMORY"
 *
 * Whenever secc_file_poll reports a file that differs from the last, it prints "whole HEX". It is
 * also asked after every cut, so that no state in which it would say so is missed.
 */

#include <assert.h>
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "secc_file.h"

#define NEVER (-1)

static secc_file file;
static uint8_t *memory, *payload, *last_whole;
static long capacity, until_cut, most_until_cut, cuts, written, result, last_size;
static jmp_buf power_failure;

static void fill_with_garbage(void *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++)
        ((uint8_t *)bytes)[i] = (uint8_t)rand();
}

void secc_storage_read(uint32_t address, uint8_t *data, uint16_t size)
{
    assert(size != 0 && (long)address + size <= capacity);
    memcpy(data, memory + address, size);
}

void secc_storage_write(uint32_t address, const uint8_t *data, uint16_t size)
{
    assert(size != 0 && (long)address + size <= capacity);
    for (uint16_t i = 0; i < size; i++, written++) {
        if (until_cut != NEVER && until_cut-- == 0) {
            /* A memory that writes in pages may lose more than the byte that it was at. */
            if (rand() % 4 == 0)
                fill_with_garbage(memory + address, size);
            fill_with_garbage(memory + address + i, 1);
            longjmp(power_failure, 1);
        }
        memory[address + i] = data[i];
    }
}

static long read_number(void)
{
    long number;

    if (scanf("%ld", &number) != 1)
        abort();
    return number;
}

/* The bytes get a block of exactly their size, so that the sanitizer sees any read beyond them. */
static long read_bytes(uint8_t **bytes)
{
    long size = read_number();

    free(*bytes);
    *bytes = malloc(size);
    for (long i = 0; i < size; i++) {
        if (scanf("%2hhx", *bytes + i) != 1)
            abort();
    }
    return size;
}

static void print_memory(long size)
{
    for (long i = 0; i < size; i++)
        printf("%02x", memory[i]);
    printf("\n");
}

static void poll_once(void)
{
    result = secc_file_poll(&file);
    if (result < 0 || (result == last_size && memcmp(last_whole, memory, result) == 0))
        return;
    last_size = result;
    last_whole = memcpy(realloc(last_whole, result + 1), memory, result);
    printf("whole ");
    print_memory(result);
}

static void power_up(void)
{
    fill_with_garbage(&file, sizeof file);
    secc_file_init(&file, capacity);
    result = -1;
    if (!secc_file_busy(&file))
        poll_once();
}

static void obey(const char *command)
{
    if (strcmp(command, "memory") == 0) {
        capacity = read_bytes(&memory);
        until_cut = last_size = NEVER;
        cuts = written = 0;
        power_up();
    } else if (strcmp(command, "cuts") == 0) {
        until_cut = read_number();
        most_until_cut = read_number();
    } else if (strcmp(command, "restart") == 0) {
        power_up();
    } else if (strcmp(command, "packet") == 0) {
        long size = read_bytes(&payload);

        secc_file_accept(&file, payload, (uint16_t)size);
    } else if (strcmp(command, "poll") == 0) {
        long count = read_number();

        do
            poll_once();
        while (--count > 0 && secc_file_busy(&file));
    } else if (strcmp(command, "verify") == 0) {
        secc_file_verify_again(&file);
    } else {
        assert(strcmp(command, "report") == 0);
        printf("report %ld %ld %ld ", cuts, written, result);
        print_memory(capacity);
    }
}

int main(void)
{
    static char command[16];

    if (setjmp(power_failure)) {
        cuts++;
        until_cut = most_until_cut != 0 ? rand() % (most_until_cut + 1) : NEVER;
        power_up();
    }
    while (scanf("%15s", command) == 1)
        obey(command);
    return EXIT_SUCCESS;
}
