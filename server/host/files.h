#ifndef RB_FILES_H
#define RB_FILES_H

#include "json/text.h"

/* "-" is standard input. Only the operator's own paths come here, never one from a job. */
rb_text rb_read_whole_file(rb_pool *pool, const char *path);

#endif
