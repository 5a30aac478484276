#include "receipt.h"

#include "crypto.h"

#include <openssl/evp.h>
#include <string.h>

enum { KEY_BYTES = 32, SIGNATURE_BYTES = 64, KEY_ID_LENGTH = 16 };

struct rb_signer {
    EVP_PKEY *key;
    unsigned char public_key[KEY_BYTES];
    char id[RB_DIGEST_LENGTH + 1];
};

static void free_key(void *key)
{
    EVP_PKEY_free(key);
}

rb_signer *rb_signer_create(rb_pool *pool, const char *secret)
{
    rb_signer *signer = RB_NEW(pool, rb_signer, 1);
    unsigned char seed[KEY_BYTES];
    size_t length = 0;
    if (OPENSSL_hexstr2buf_ex(seed, sizeof seed, &length, secret, '\0'))
        signer->key = EVP_PKEY_new_raw_private_key(EVP_PKEY_ED25519, NULL, seed, length);
    rb_on_close(pool, free_key, signer->key);
    if (!signer->key || !EVP_PKEY_get_raw_public_key(signer->key, signer->public_key, &length))
        rb_fail(pool, RB_INTERNAL, "", "the store's signing key is damaged");
    rb_sha256_hex(signer->public_key, KEY_BYTES, signer->id);
    signer->id[KEY_ID_LENGTH] = '\0';
    return signer;
}

void rb_write_key_set(rb_text *text, const rb_signer *signer)
{
    rb_print(text, "{\"keys\":[{\"kty\":\"OKP\",\"crv\":\"Ed25519\",\"alg\":\"EdDSA\",\"use\":\"sig\",\"kid\":\"%s\",\"x\":\"", signer->id);
    rb_put_base64url(text, signer->public_key, KEY_BYTES);
    rb_put(text, "\"}]}");
}

void rb_write_receipt(rb_text *text, const rb_signer *signer, const char *id, double bound, const char *input_sha256,
                      const char *result_sha256)
{
    const char *header = rb_format(text->pool, "{\"alg\":\"EdDSA\",\"typ\":\"JWT\",\"kid\":\"%s\"}", signer->id);
    rb_text payload = {.pool = text->pool};
    rb_print(&payload, "{\"id\":\"%s\",\"input_sha256\":\"%s\",\"result_sha256\":\"%s\"", id, input_sha256, result_sha256);
    rb_put_number_field(&payload, "bound", bound);
    rb_put(&payload, "}");
    rb_put_base64url(text, header, strlen(header));
    rb_put(text, ".");
    rb_put_base64url(text, payload.data, payload.length);

    unsigned char signature[SIGNATURE_BYTES];
    size_t length = sizeof signature;
    EVP_MD_CTX *context = EVP_MD_CTX_new();
    const bool is_signed = context && EVP_DigestSignInit(context, NULL, NULL, NULL, signer->key) == 1 &&
                           EVP_DigestSign(context, signature, &length, (unsigned char *)text->data, text->length) == 1;
    EVP_MD_CTX_free(context);
    if (!is_signed)
        rb_fail(text->pool, RB_INTERNAL, "", "the receipt could not be signed");
    rb_put(text, ".");
    rb_put_base64url(text, signature, length);
}

static bool is_signed_by(rb_pool *pool, const rb_json *jwk, const char *message, size_t length, const rb_text *signature)
{
    const rb_json x = rb_json_member(jwk, "x");
    rb_text bytes = {.pool = pool};
    if (!rb_json_given(&x) || !rb_decode_base64(&bytes, rb_json_string(&x), strlen(rb_json_string(&x))))
        return false;
    EVP_PKEY *key = EVP_PKEY_new_raw_public_key(EVP_PKEY_ED25519, NULL, (unsigned char *)bytes.data, bytes.length);
    EVP_MD_CTX *context = EVP_MD_CTX_new();
    const bool verified = key && context && EVP_DigestVerifyInit(context, NULL, NULL, NULL, key) == 1 &&
                          EVP_DigestVerify(context, (unsigned char *)signature->data, signature->length, (const unsigned char *)message, length) == 1;
    EVP_MD_CTX_free(context);
    EVP_PKEY_free(key);
    return verified;
}

static bool digest_matches(const rb_json *claims, const char *key, const rb_text *bytes)
{
    const rb_json claimed = rb_json_required(claims, key);
    char digest[RB_DIGEST_LENGTH + 1];
    rb_sha256_hex(bytes->data, bytes->length, digest);
    return !strcmp(digest, rb_json_string(&claimed));
}

const char *rb_receipt_fault(rb_pool *pool, const char *receipt, const rb_json *key_set, const rb_text *input,
                             const rb_text *result)
{
    const char *first_dot = strchr(receipt, '.'), *last_dot = strrchr(receipt, '.');
    rb_text payload = {.pool = pool}, signature = {.pool = pool};
    if (first_dot == last_dot || !rb_decode_base64(&payload, first_dot + 1, (size_t)(last_dot - first_dot - 1)) ||
        !rb_decode_base64(&signature, last_dot + 1, strlen(last_dot + 1)))
        return "this is not a compact JWS";
    const rb_json keys = rb_json_required(key_set, "keys");
    bool verified = false;
    for (int k = 0; k < rb_json_length(&keys) && !verified; k++) {
        const rb_json key = rb_json_item(&keys, k);
        verified = is_signed_by(pool, &key, receipt, (size_t)(last_dot - receipt), &signature);
    }
    if (!verified)
        return "none of the keys made this signature";
    const rb_json claims = rb_parse_json(pool, payload.data, payload.length);
    if (!digest_matches(&claims, "input_sha256", input))
        return "it is for another job: the bytes must be those that /input returns";
    return digest_matches(&claims, "result_sha256", result) ? NULL : "it is for another result: the bytes must be those that /result returns";
}
