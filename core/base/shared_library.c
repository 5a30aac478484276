#include "base/shared_library.h"

#include <dlfcn.h>
#include <pthread.h>
#include <string.h>

static const char *load(const rb_shared_library *library)
{
    void *handle = dlopen(library->file, RTLD_NOW);
    if (!handle)
        return dlerror();
    for (const rb_symbol *symbol = library->symbols; symbol->name; symbol++) {
        void *address = dlsym(handle, symbol->name);
        if (!address)
            return dlerror();
        memcpy(symbol->target, &address, sizeof address);
    }
    return NULL;
}

const char *rb_load_library(rb_shared_library *library)
{
    static pthread_mutex_t loading = PTHREAD_MUTEX_INITIALIZER;
    pthread_mutex_lock(&loading);
    const char *failure = library->loaded ? NULL : load(library);
    library->loaded = !failure;
    pthread_mutex_unlock(&loading);
    return failure;
}
