/* The page, the API's description and the examples, built into the program by web/embed.cmake. */
#ifndef RB_ASSETS_H
#define RB_ASSETS_H

#include <stddef.h>

typedef struct {
    const char *path;
    const unsigned char *bytes;
    size_t length;
    const char *sha256;
} rb_asset;

extern const rb_asset rb_assets[]; /* ends with a NULL path */

#endif
