/* Random ids, digests and signatures. The only code that knows OpenSSL. */
#ifndef RB_CRYPTO_H
#define RB_CRYPTO_H

#include "base/pool.h"

enum { RB_ID_LENGTH = 32, RB_DIGEST_LENGTH = 64, RB_KEY_BYTES = 32, RB_SIGNATURE_BYTES = 64 };

/* Loads OpenSSL. Call it before any other function here. */
void rb_start_crypto(rb_pool *pool);

/* Each writes lower-case hex digits and a NUL. */
void rb_random_hex(char *hex, size_t length);
void rb_sha256_hex(const void *bytes, size_t length, char hex[RB_DIGEST_LENGTH + 1]);
/* In constant time. */
bool rb_same_digest(const char *a, const char *b);

/* Ed25519. A secret is a key in hex digits. Each is false on failure. */
bool rb_public_key(const char *secret, unsigned char key[RB_KEY_BYTES]);
bool rb_sign(const char *secret, const void *message, size_t length,
             unsigned char signature[RB_SIGNATURE_BYTES]);
bool rb_is_signed(const void *key, const void *message, size_t length, const void *signature);

#endif
