#include "host/settings.h"

#include "engines/engines.h"
#include "formats/reader.h"

#include <math.h>
#include <string.h>

#define AT(field) offsetof(rb_settings, field)

const rb_setting rb_setting_table[] = {
    {"listen", "HOST:PORT", "127.0.0.1:8080", "the address to serve at; port 0 picks a free one", RB_TEXT,
     AT(listen)},
    {"data", "DIR", "robustd-data", "the folder of the SQLite store", RB_TEXT, AT(data)},
    {"database", "URL", NULL, "postgresql://...: a store that several daemons share", RB_TEXT, AT(database)},
    {"workers", "N", "auto",
     "how many jobs to solve at once; auto is one per core, and 0 serves requests but solves nothing",
     RB_WHOLE, AT(workers), 0, 1024},
    {"engines", "A,B,...", NULL,
     "the engines to use, out of builtin, glpk and highs (default: all that are installed)", RB_ENGINES,
     AT(barred_engines)},
    {"keys", "FILE", NULL, "require API keys, from this file of their hashes; SIGHUP reloads it", RB_TEXT,
     AT(keys)},
    {"allow-anonymous", NULL, NULL, "listen beyond loopback without keys", RB_SWITCH, AT(allow_anonymous)},
    {"allowed-hosts", "A,B,...", NULL,
     "without keys: the domain names by which clients may reach the service", RB_LIST, AT(allowed_hosts)},
    {"cors-origins", "A,B,...", NULL, "sites whose pages may call the API, like https://example.org", RB_LIST,
     AT(cors_origins)},
    {"notify-allow", "A,B,...", NULL, "the URL prefixes to which a job's end may be posted (webhooks)",
     RB_LIST, AT(notify_allow)},
    {"tls-cert", "FILE", NULL, "a PEM certificate chain, to serve HTTPS", RB_TEXT, AT(tls_cert)},
    {"tls-key", "FILE", NULL, "the certificate's PEM private key", RB_TEXT, AT(tls_key)},
    {"max-body", "SIZE", "256MiB", "the largest request body, before and after gunzipping", RB_SIZE,
     AT(max_body), 1, 0x1p31 - 1},
    {"max-parse-memory", "SIZE", "4GiB", "the most memory for reading one request", RB_SIZE,
     AT(max_parse_memory), 0x1p20, 0x1p48},
    {"max-job-memory", "SIZE", "8GiB", "the most memory for solving one job", RB_SIZE, AT(max_job_memory),
     0x1p20, 0x1p48},
    {"max-count", "N", "20000000", "the most nodes or elements that a job may declare by a number alone",
     RB_WHOLE, AT(max_count), 1, 0x1p28},
    {"max-time-limit", "TIME", "24h", "the longest time limit that a job may ask for", RB_DURATION,
     AT(max_time_limit), 1e-3, 1e9},
    {"max-queue", "N", "100000", "the most queued jobs for each key", RB_WHOLE, AT(max_queue), 1, 1e9},
    {"max-connections", "N", "4000", "the most clients connected at once", RB_WHOLE, AT(max_connections), 1,
     1e6},
    {"idle-timeout", "TIME", "60s", "how long a client may be idle, or slower than 10 kB/s", RB_DURATION,
     AT(idle_timeout), 0.1, 1e6},
    {"retention", "TIME", NULL, "remove jobs this long after they end (default: never)", RB_DURATION,
     AT(retention), 1, 1e10},
    {"grace", "TIME", "8s", "how long running jobs may go on after SIGTERM", RB_DURATION, AT(grace), 0, 1e6},
    {"lease", "TIME", "15s",
     "with --database: how long a daemon may be silent before others take over its jobs", RB_DURATION,
     AT(lease), 1, 1e5},
    {"quiet", NULL, NULL, "do not log each request", RB_SWITCH, AT(quiet)},
    {0},
};

static double unit_of(const rb_setting *setting, rb_word unit)
{
    static const double seconds[] = {1, 1, 1e-3, 60, 3600, 86400};
    const int size = rb_match(unit, "|B|B|K|KB|KiB|M|MB|MiB|G|GB|GiB|T|TB|TiB"),
              duration = rb_match(unit, "|s|ms|m|h|d");
    if (setting->kind == RB_SIZE && size >= 0)
        return pow(size % 3 == 1 ? 1000 : 1024, floor(size / 3.0));
    if (setting->kind == RB_DURATION && duration >= 0)
        return seconds[duration];
    return unit.length ? NAN : 1;
}

static double parse_amount(rb_pool *pool, const rb_setting *setting, const char *text)
{
    static const char *const forms[] = {[RB_WHOLE] = "a whole number",
                                        [RB_SIZE] = "a size in bytes, like 64MiB,",
                                        [RB_DURATION] = "a time in seconds, like 90s, 10m, 12h or 30d,"};
    if (setting->offset == AT(workers) && !strcmp(text, "auto"))
        return rb_usable_cores();
    double value = NAN;
    const char *unit = rb_parse_decimal(text, &value);
    unit += strspn(unit, " ");
    value *= unit_of(setting, rb_word_of(unit));
    if (!(value >= setting->least && value <= setting->most) ||
        (setting->kind == RB_WHOLE && value != floor(value)))
        rb_fail(pool, RB_INVALID, "", "--%s is \"%s\"; it takes %s from %.15g to %.15g", setting->name, text,
                forms[setting->kind], setting->least, setting->most);
    return value;
}

static rb_list parse_list(rb_pool *pool, const char *text)
{
    rb_list list = {0};
    for (const char *at = text; *(at += strspn(at, ", ")); at += strcspn(at, ", ")) {
        RB_RESERVE(pool, list.items, list.count);
        list.items[list.count++] = rb_format(pool, "%.*s", (int)strcspn(at, ", "), at);
    }
    return list;
}

void rb_apply_setting(rb_pool *pool, rb_settings *settings, const rb_setting *setting, const char *text)
{
    void *field = (char *)settings + setting->offset;
    if (!text)
        return;
    if (setting->kind == RB_TEXT) {
        *(const char **)field = text;
    } else if (setting->kind == RB_LIST) {
        *(rb_list *)field = parse_list(pool, text);
    } else if (setting->kind == RB_ENGINES) {
        *(unsigned *)field = rb_barred_engines(pool, text, "--engines");
    } else if (setting->kind == RB_SWITCH) {
        const int word = rb_match(rb_word_of(text), "false|true|0|1|no|yes|off|on");
        if (word < 0)
            rb_fail(pool, RB_INVALID, "", "--%s is \"%s\"; it takes true or false", setting->name, text);
        *(bool *)field = word % 2;
    } else {
        *(double *)field = parse_amount(pool, setting, text);
    }
}
