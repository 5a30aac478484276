/* What runs within a child process. */
#ifndef RB_TASKS_H
#define RB_TASKS_H

#include "child/channel.h"

/* A child is started as: NAME --child PARENT'S-ID. */
#define RB_CHILD_WORD "--child"
enum { RB_CHANNEL_DESCRIPTOR = 0, RB_BOARD_DESCRIPTOR = 3 };

/* tasks.c: runs errands until the daemon hangs up. Gives the exit code. */
int rb_run_errands(const char *name, const char *parent);

/* One errand under way. */
typedef struct {
    rb_channel *channel;
    rb_board *board;
    rb_pool *pool; /* with the errand's limit, which the texts of the two messages do not count against */
    rb_message asked, reply;
} rb_chore;

/* solving.c */
void rb_solve_errand(rb_chore *chore);
/* reading.c */
void rb_validate_errand(rb_chore *chore);
void rb_evaluate_errand(rb_chore *chore);
void rb_verify_errand(rb_chore *chore);
void rb_convert_errand(rb_chore *chore);
void rb_inspect_errand(rb_chore *chore);
void rb_workbook_errand(rb_chore *chore);

#endif
