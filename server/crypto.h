/* Random ids and digests, through OpenSSL. */
#ifndef RB_CRYPTO_H
#define RB_CRYPTO_H

#include <stddef.h>

enum { RB_ID_LENGTH = 32, RB_DIGEST_LENGTH = 64 };

/* Each writes lower-case hex digits and a NUL. */
void rb_random_hex(char *hex, size_t length);
void rb_sha256_hex(const void *bytes, size_t length, char hex[RB_DIGEST_LENGTH + 1]);

#endif
