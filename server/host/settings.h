/* The service's settings. One table gives their flags, variables, defaults and help. */
#ifndef RB_SETTINGS_H
#define RB_SETTINGS_H

#include "base/pool.h"

typedef struct {
    const char **items;
    int count;
} rb_list;

/* Sizes are in bytes and times in seconds. A text that is not given is NULL. */
typedef struct {
    const char *listen, *data, *database, *keys, *tls_cert, *tls_key;
    rb_list allowed_hosts, cors_origins, notify_allow;
    bool allow_anonymous, quiet;
    double workers;
    unsigned barred_engines;
    double max_body, max_parse_memory, max_job_memory, max_count, max_time_limit, max_queue, max_connections;
    double idle_timeout, retention, grace, lease;
} rb_settings;

typedef enum { RB_TEXT, RB_LIST, RB_SWITCH, RB_WHOLE, RB_SIZE, RB_DURATION, RB_ENGINES } rb_setting_kind;

typedef struct {
    const char *name, *value, *initial, *help;
    rb_setting_kind kind;
    size_t offset;
    double least, most;
} rb_setting;

extern const rb_setting rb_setting_table[]; /* ends with a NULL name */
/* `text` may be NULL. */
void rb_apply_setting(rb_pool *pool, rb_settings *settings, const rb_setting *setting, const char *text);

/* cores.c: the cores that this process may use, by its affinity and its control group's quota. */
int rb_usable_cores(void);
int rb_cores_under(const char *cgroup_root, const char *membership_file);

#endif
