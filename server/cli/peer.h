/* A program that answers each line that it is sent with one line. Waiting for it never blocks for long. */
#ifndef RB_PEER_H
#define RB_PEER_H

#include "json/text.h"

typedef struct rb_peer rb_peer;

/* Runs the command in the shell. It is ended, with all that it started, when the pool closes. */
rb_peer *rb_start_peer(rb_pool *pool, const char *command);
/* Whoever holds this program's own standard input and output. */
rb_peer *rb_caller_as_peer(rb_pool *pool);

/* The line ends with its newline, and must last until it is answered. */
void rb_tell_peer(rb_peer *peer, const rb_text *line);
/* Sends and receives for up to so many seconds. Gives the next line that is not blank, which lasts until the
 * next call, or NULL. A line of more than `longest` bytes is given as far as it has come. */
const char *rb_hear_peer(rb_peer *peer, size_t longest, double seconds);
/* Such as "exited with status 3"; NULL while it may still answer. */
const char *rb_ending_of_peer(rb_peer *peer);

#endif
