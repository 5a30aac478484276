/* Signed receipts: a compact JWS (Ed25519) over the digests of a job and its result. The same key signs
 * notices. */
#ifndef RB_RECEIPT_H
#define RB_RECEIPT_H

#include "json/json.h"
#include "json/text.h"

typedef struct rb_signer rb_signer;

/* From a secret of 64 hex digits. It lives as long as the pool, and any thread may use it. */
rb_signer *rb_signer_create(rb_pool *pool, const char *secret);
void rb_write_key_set(rb_text *text, const rb_signer *signer);
void rb_write_receipt(rb_text *text, const rb_signer *signer, const char *id, double bound,
                      const char *input_sha256, const char *result_sha256);
/* As Standard Webhooks has it: "v1a," and the signature of "ID.TIMESTAMP.BODY" in base64. */
const char *rb_webhook_signature(rb_pool *pool, const rb_signer *signer, const char *id, long long timestamp,
                                 const char *body);
/* Why the receipt does not vouch for these bytes, or NULL. */
const char *rb_receipt_fault(rb_pool *pool, const char *receipt, const rb_json *key_set, const rb_text *input,
                             const rb_text *result);

#endif
