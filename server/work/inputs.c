#include "work/inputs.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_INPUTS = 256, MOST_BYTES = 64 << 10 };

typedef struct {
    char id[RB_ID_LENGTH + 1];
    size_t length;
    char bytes[];
} kept_input;

struct rb_inputs {
    pthread_mutex_t lock;
    kept_input *ring[MOST_INPUTS];
    int oldest;
};

static void free_all(void *context)
{
    for (int k = 0; k < MOST_INPUTS; k++)
        free(((rb_inputs *)context)->ring[k]);
}

rb_inputs *rb_inputs_create(rb_pool *pool)
{
    rb_inputs *inputs = RB_NEW(pool, rb_inputs, 1);
    pthread_mutex_init(&inputs->lock, NULL);
    rb_on_close(pool, free_all, inputs);
    return inputs;
}

bool rb_keep_input(rb_inputs *inputs, const char *id, const rb_text *input)
{
    kept_input *kept = input->length <= MOST_BYTES ? malloc(sizeof *kept + input->length) : NULL;
    if (!kept)
        return false;
    memcpy(kept->id, id, sizeof kept->id);
    memcpy(kept->bytes, input->data, kept->length = input->length);
    pthread_mutex_lock(&inputs->lock);
    kept_input *replaced = inputs->ring[inputs->oldest];
    inputs->ring[inputs->oldest] = kept;
    inputs->oldest = (inputs->oldest + 1) % MOST_INPUTS;
    pthread_mutex_unlock(&inputs->lock);
    free(replaced);
    return true;
}

bool rb_take_input(rb_inputs *inputs, const char *id, rb_text *input)
{
    kept_input *found = NULL;
    pthread_mutex_lock(&inputs->lock);
    for (int k = 0; k < MOST_INPUTS && !found; k++)
        if (inputs->ring[k] && !strcmp(inputs->ring[k]->id, id)) {
            found = inputs->ring[k];
            inputs->ring[k] = NULL;
        }
    pthread_mutex_unlock(&inputs->lock);
    if (!found)
        return false;
    rb_append(input, found->bytes, found->length);
    free(found);
    return true;
}
