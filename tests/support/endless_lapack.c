/* In the place of liblapack.so.3, it stands for a matrix so large that no call on it ends. */
#include <unistd.h>

static void never_end(void)
{
    for (;;)
        pause();
}

void dpstrf_(void)
{
    never_end();
}

void dsyev_(void)
{
    never_end();
}
