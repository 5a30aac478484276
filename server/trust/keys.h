/* API keys. Their file has a line "NAME SHA256" for each; the name owns the jobs, so a second key with the
 * same name replaces a first without losing them. */
#ifndef RB_KEYS_H
#define RB_KEYS_H

#include "json/text.h"

enum { RB_OWNER_LENGTH = 64 };

typedef struct rb_keys rb_keys;

rb_keys *rb_keys_create(rb_pool *pool, const char *path);
/* On failure the old keys stay. */
bool rb_reload_keys(rb_keys *keys, rb_error *error);
/* Takes the same time whichever key matches. */
bool rb_find_owner(rb_keys *keys, const char *key, char owner[RB_OWNER_LENGTH + 1]);
/* Gives the new key, and adds its hash to the file. */
rb_text rb_add_key(rb_pool *pool, const char *path, const char *name);

#endif
