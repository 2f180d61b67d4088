/* A user's program for the file receiver's released calls. It reads packets, each after a byte with
 * its size, and writes the file. */

#include <stdio.h>
#include <string.h>

#include "secc_file.h"

static uint8_t fram[SECC_FILE_CAPACITY(300)];

void secc_storage_read(uint32_t address, uint8_t *data, uint16_t size)
{
    memcpy(data, fram + address, size);
}

void secc_storage_write(uint32_t address, const uint8_t *data, uint16_t size)
{
    memcpy(fram + address, data, size);
}

static void (*const init)(secc_file *, uint32_t) = secc_file_init;
static void (*const accept)(secc_file *, const uint8_t *, uint16_t) = secc_file_accept;
static int32_t (*const poll)(secc_file *) = secc_file_poll;
static uint8_t (*const busy)(const secc_file *) = secc_file_busy;
static void (*const verify_again)(secc_file *) = secc_file_verify_again;

int main(void)
{
    static secc_file file;
    uint8_t payload[255];
    int32_t size;

    init(&file, sizeof fram);
    while ((size = getchar()) != EOF)
        accept(&file, payload, (uint16_t)fread(payload, 1, (size_t)size, stdin));
    while (busy(&file))
        poll(&file);
    verify_again(&file);
    if (poll(&file) != -1)
        return 1;
    while ((size = poll(&file)) < 0)
        ;
    fwrite(fram, 1, (size_t)size, stdout);
    return 0;
}
