/* Counts the cores that this process may use, by its affinity and its control group's quota. */
#include "host/settings.h"

#include <limits.h>
#include <math.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The file's first two numbers; 0 for what is not one. */
static void read_numbers(const char *root, const char *group, const char *name, double *numbers)
{
    char path[2 * PATH_MAX], line[64] = "", *rest = NULL;
    snprintf(path, sizeof path, "%s%s/%s", root, group, name);
    FILE *file = fopen(path, "re");
    if (file && !fgets(line, sizeof line, file))
        line[0] = '\0';
    if (file)
        fclose(file);
    numbers[0] = strtod(line, &rest);
    numbers[1] = strtod(rest, NULL);
}

static double quota_of(const char *root, const char *group)
{
    double quota[2], period[2];
    read_numbers(root, group, "cpu.max", quota);
    if (quota[0] > 0 && quota[1] > 0)
        return quota[0] / quota[1];
    /* Version 1 has a tree of its own for each controller. */
    char tree[PATH_MAX];
    snprintf(tree, sizeof tree, "%s/cpu", root);
    read_numbers(tree, group, "cpu.cfs_quota_us", quota);
    read_numbers(tree, group, "cpu.cfs_period_us", period);
    return quota[0] > 0 && period[0] > 0 ? quota[0] / period[0] : INFINITY;
}

int rb_cores_under(const char *cgroup_root, const char *membership_file)
{
    cpu_set_t allowed;
    double cores = fmin(sched_getaffinity(0, sizeof allowed, &allowed) ? 1 : CPU_COUNT(&allowed),
                        quota_of(cgroup_root, ""));
    FILE *groups = fopen(membership_file, "re");
    char line[PATH_MAX];
    while (groups && fgets(line, sizeof line, groups)) {
        line[strcspn(line, "\n")] = '\0';
        char *group = strchr(line, '/');
        if (!strstr(line, "::") && !strstr(line, "cpu:") && !strstr(line, "cpu,"))
            continue;
        /* A parent's quota binds too. */
        for (; group && *group; *strrchr(group, '/') = '\0')
            cores = fmin(cores, quota_of(cgroup_root, group));
    }
    if (groups)
        fclose(groups);
    return (int)fmax(ceil(cores), 1);
}

int rb_usable_cores(void)
{
    return rb_cores_under("/sys/fs/cgroup", "/proc/self/cgroup");
}
