/* The commands of an operator: serve, key and health. */
#include "cli/cli.h"
#include "daemon.h"
#include "http/address.h"
#include "trust/keys.h"

static void declare_settings(rb_invocation *call)
{
    rb_declare_settings(call, NULL);
}

static void serve(rb_invocation *call)
{
    const rb_settings settings = rb_read_settings(call);
    rb_serve(call->pool, &settings);
}

static void declare_keys(rb_invocation *call)
{
    rb_declare_settings(call, "keys");
}

static void make_key(rb_invocation *call)
{
    const char *path = rb_read_settings(call).keys;
    if (!path)
        rb_fail(call->pool, RB_INVALID, "", "--keys FILE is missing: the file to add the key's hash to");
    rb_text key = rb_add_key(call->pool, path, call->operands[0]);
    rb_emit(call, &key);
}

static void declare_listen(rb_invocation *call)
{
    rb_declare_settings(call, "listen");
    rb_declare_settings(call, "tls-cert");
}

static void check_health(rb_invocation *call)
{
    const rb_settings settings = rb_read_settings(call);
    rb_probe(call->pool, settings.listen, settings.tls_cert != NULL);
}

const rb_command rb_serve_command = {
    "serve",          "",   "run the service; each flag is also a variable, such as ROBUSTD_LISTEN", 0,
    declare_settings, serve};
const rb_command rb_key_command = {
    "key", "NAME", "print a new API key, and add its hash to the file of keys", 1, declare_keys, make_key};
const rb_command rb_health_command = {
    "health", "", "exit 0 if the service on this machine answers", 0, declare_listen, check_health};
