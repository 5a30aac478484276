#include "trust/crypto.h"

#include "base/shared_library.h"

#include <openssl/evp.h>
#include <openssl/rand.h>
#include <openssl/sha.h>
#include <stdlib.h>

/* clang-format off */
#define LIBCRYPTO(X) \
    X(CRYPTO_memcmp) X(EVP_DigestSign) X(EVP_DigestSignInit) X(EVP_DigestVerify) X(EVP_DigestVerifyInit) \
    X(EVP_MD_CTX_free) X(EVP_MD_CTX_new) X(EVP_PKEY_free) X(EVP_PKEY_get_raw_public_key) \
    X(EVP_PKEY_new_raw_private_key) X(EVP_PKEY_new_raw_public_key) X(OPENSSL_hexstr2buf_ex) X(RAND_bytes) \
    X(SHA256)
/* clang-format on */
RB_LOADED_ON_DEMAND(openssl, "libcrypto.so.3", LIBCRYPTO)

void rb_start_crypto(rb_pool *pool)
{
    rb_require_library(pool, &openssl_library);
}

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
    if (length > 2 * sizeof bytes || openssl.RAND_bytes(bytes, sizeof bytes) != 1)
        abort();
    write_hex(bytes, length, hex);
}

void rb_sha256_hex(const void *bytes, size_t length, char hex[RB_DIGEST_LENGTH + 1])
{
    unsigned char digest[SHA256_DIGEST_LENGTH];
    if (!openssl.SHA256(bytes, length, digest))
        abort();
    write_hex(digest, RB_DIGEST_LENGTH, hex);
}

bool rb_same_digest(const char *a, const char *b)
{
    return !openssl.CRYPTO_memcmp(a, b, RB_DIGEST_LENGTH);
}

static EVP_PKEY *private_key(const char *secret)
{
    unsigned char seed[RB_KEY_BYTES];
    size_t length = 0;
    return openssl.OPENSSL_hexstr2buf_ex(seed, sizeof seed, &length, secret, '\0')
               ? openssl.EVP_PKEY_new_raw_private_key(EVP_PKEY_ED25519, NULL, seed, length)
               : NULL;
}

bool rb_public_key(const char *secret, unsigned char key[RB_KEY_BYTES])
{
    EVP_PKEY *pair = private_key(secret);
    const bool derived = pair && openssl.EVP_PKEY_get_raw_public_key(pair, key, &(size_t){RB_KEY_BYTES}) == 1;
    openssl.EVP_PKEY_free(pair);
    return derived;
}

bool rb_sign(const char *secret, const void *message, size_t length,
             unsigned char signature[RB_SIGNATURE_BYTES])
{
    EVP_PKEY *pair = private_key(secret);
    EVP_MD_CTX *context = openssl.EVP_MD_CTX_new();
    const bool is_signed =
        pair && context && openssl.EVP_DigestSignInit(context, NULL, NULL, NULL, pair) == 1 &&
        openssl.EVP_DigestSign(context, signature, &(size_t){RB_SIGNATURE_BYTES}, message, length) == 1;
    openssl.EVP_MD_CTX_free(context);
    openssl.EVP_PKEY_free(pair);
    return is_signed;
}

bool rb_is_signed(const void *key, const void *message, size_t length, const void *signature)
{
    EVP_PKEY *signer = openssl.EVP_PKEY_new_raw_public_key(EVP_PKEY_ED25519, NULL, key, RB_KEY_BYTES);
    EVP_MD_CTX *context = openssl.EVP_MD_CTX_new();
    const bool verified =
        signer && context && openssl.EVP_DigestVerifyInit(context, NULL, NULL, NULL, signer) == 1 &&
        openssl.EVP_DigestVerify(context, signature, RB_SIGNATURE_BYTES, message, length) == 1;
    openssl.EVP_MD_CTX_free(context);
    openssl.EVP_PKEY_free(signer);
    return verified;
}
