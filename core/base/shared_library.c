#include "base/shared_library.h"

#include <dlfcn.h>
#include <pthread.h>
#include <string.h>

static bool load(const rb_shared_library *library)
{
    void *handle = dlopen(library->file, RTLD_NOW), *address = handle;
    char *pointer = library->functions;
    for (const char *name = library->names; address && *name; name += strlen(name) + 1) {
        address = dlsym(handle, name);
        memcpy(pointer, &address, sizeof address);
        pointer += sizeof address;
    }
    return address;
}

void rb_require_library(rb_pool *pool, rb_shared_library *library)
{
    static pthread_mutex_t loading = PTHREAD_MUTEX_INITIALIZER;
    pthread_mutex_lock(&loading);
    const bool loaded = library->loaded = library->loaded || load(library);
    pthread_mutex_unlock(&loading);
    if (!loaded)
        rb_fail(pool, RB_INTERNAL, "", "a library that this needs is not installed: %s", dlerror());
}
