#include "trust/receipt.h"

#include "trust/crypto.h"

#include <string.h>

enum { KEY_ID_LENGTH = 16 };

struct rb_signer {
    const char *secret;
    unsigned char public_key[RB_KEY_BYTES];
    char id[RB_DIGEST_LENGTH + 1];
};

rb_signer *rb_signer_create(rb_pool *pool, const char *secret)
{
    rb_signer *signer = RB_NEW(pool, rb_signer, 1);
    signer->secret = secret;
    if (!rb_public_key(secret, signer->public_key))
        rb_fail(pool, RB_INTERNAL, "", "the store's signing key is damaged");
    rb_sha256_hex(signer->public_key, RB_KEY_BYTES, signer->id);
    signer->id[KEY_ID_LENGTH] = '\0';
    return signer;
}

/* Standard Webhooks has plain base64, where JOSE has the one for URLs. */
static void use_standard_alphabet(char *encoded)
{
    for (char *at = encoded; (at = strpbrk(at, "-_"));)
        *at = *at == '-' ? '+' : '/';
}

void rb_write_key_set(rb_text *text, const rb_signer *signer)
{
    rb_print(text,
             "{\"keys\":[{\"kty\":\"OKP\",\"crv\":\"Ed25519\",\"alg\":\"EdDSA\",\"use\":\"sig\",\"kid\":\"%"
             "s\",\"x\":\"",
             signer->id);
    rb_put_base64url(text, signer->public_key, RB_KEY_BYTES);
    rb_put(text, "\",\"whpk\":\"whpk_");
    const size_t start = text->length;
    rb_put_base64url(text, signer->public_key, RB_KEY_BYTES);
    use_standard_alphabet(text->data + start);
    rb_put(text, "=\"}]}");
}

static void put_signature(rb_text *text, const rb_signer *signer, const char *message, size_t length)
{
    unsigned char signature[RB_SIGNATURE_BYTES];
    if (!rb_sign(signer->secret, message, length, signature))
        rb_fail(text->pool, RB_INTERNAL, "", "the signature could not be made");
    rb_put_base64url(text, signature, sizeof signature);
}

void rb_write_receipt(rb_text *text, const rb_signer *signer, const char *id, double bound,
                      const char *input_sha256, const char *result_sha256)
{
    const char *header =
        rb_format(text->pool, "{\"alg\":\"EdDSA\",\"typ\":\"JWT\",\"kid\":\"%s\"}", signer->id);
    rb_text payload = {.pool = text->pool};
    rb_print(&payload, "{\"id\":\"%s\",\"input_sha256\":\"%s\",\"result_sha256\":\"%s\"", id, input_sha256,
             result_sha256);
    rb_put_number_field(&payload, "bound", bound);
    rb_put(&payload, "}");
    rb_put_base64url(text, header, strlen(header));
    rb_put(text, ".");
    rb_put_base64url(text, payload.data, payload.length);
    rb_put(text, ".");
    put_signature(text, signer, text->data, text->length - 1);
}

const char *rb_webhook_signature(rb_pool *pool, const rb_signer *signer, const char *id, long long timestamp,
                                 const char *body)
{
    const char *message = rb_format(pool, "%s.%lld.%s", id, timestamp, body);
    rb_text text = {.pool = pool};
    rb_put(&text, "v1a,");
    put_signature(&text, signer, message, strlen(message));
    use_standard_alphabet(text.data);
    rb_put(&text, "==");
    return text.data;
}

static bool is_signed_by(rb_pool *pool, const rb_json *jwk, const char *message, size_t length,
                         const rb_text *signature)
{
    const rb_json x = rb_json_member(jwk, "x");
    rb_text bytes = {.pool = pool};
    return rb_json_given(&x) && rb_decode_base64(&bytes, rb_json_string(&x), strlen(rb_json_string(&x))) &&
           bytes.length == RB_KEY_BYTES && signature->length == RB_SIGNATURE_BYTES &&
           rb_is_signed(bytes.data, message, length, signature->data);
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
    rb_start_crypto(pool);
    const char *first_dot = strchr(receipt, '.'), *last_dot = strrchr(receipt, '.');
    rb_text payload = {.pool = pool}, signature = {.pool = pool};
    if (first_dot == last_dot ||
        !rb_decode_base64(&payload, first_dot + 1, (size_t)(last_dot - first_dot - 1)) ||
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
    return digest_matches(&claims, "result_sha256", result)
               ? NULL
               : "it is for another result: the bytes must be those that /result returns";
}
