#include "crypto.h"

#include <openssl/rand.h>
#include <openssl/sha.h>
#include <stdlib.h>

static void write_hex(const unsigned char *bytes, size_t length, char *hex)
{
    for (size_t k = 0; k < length; k++)
        hex[k] = "0123456789abcdef"[k % 2 ? bytes[k / 2] & 15 : bytes[k / 2] >> 4];
    hex[length] = '\0';
}

void rb_random_hex(char *hex, size_t length)
{
    unsigned char bytes[RB_DIGEST_LENGTH / 2];
    /* Guessable ids or keys would be worse than no service. */
    if (length > 2 * sizeof bytes || RAND_bytes(bytes, sizeof bytes) != 1)
        abort();
    write_hex(bytes, length, hex);
}

void rb_sha256_hex(const void *bytes, size_t length, char hex[RB_DIGEST_LENGTH + 1])
{
    unsigned char digest[SHA256_DIGEST_LENGTH];
    if (!SHA256(bytes, length, digest))
        abort();
    write_hex(digest, RB_DIGEST_LENGTH, hex);
}
