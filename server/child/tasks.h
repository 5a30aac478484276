/* What runs within a child process. */
#ifndef RB_TASKS_H
#define RB_TASKS_H

#include "child/channel.h"

/* A child is started as: NAME --child PARENT'S-ID. */
#define RB_CHILD_WORD "--child"
enum { RB_CHANNEL_DESCRIPTOR = 0, RB_SHARED_STATE_DESCRIPTOR = 3 };

/* tasks.c: runs tasks until the daemon hangs up. Gives the exit code. */
int rb_run_tasks(const char *name, const char *parent);

/* One task under way. */
typedef struct {
    rb_channel *channel;
    rb_shared_state *shared;
    rb_pool *pool; /* with the task's limit, which the texts of the two messages do not count against */
    rb_message asked, reply;
} rb_running_task;

/* solving.c */
void rb_solve_task(rb_running_task *running);
/* reading.c */
void rb_validate_task(rb_running_task *running);
void rb_evaluate_task(rb_running_task *running);
void rb_decide_task(rb_running_task *running);
void rb_verify_task(rb_running_task *running);
void rb_convert_task(rb_running_task *running);
void rb_edit_task(rb_running_task *running);
void rb_inspect_task(rb_running_task *running);
void rb_workbook_task(rb_running_task *running);

#endif
