/* The program's entry point: it dispatches to a command, or runs as a child of the daemon. */
#include "child/tasks.h"
#include "cli/cli.h"

#include <signal.h>
#include <stdio.h>
#include <string.h>

static const rb_command *const COMMANDS[] = {&rb_solve_command,  &rb_verify_command,  &rb_evaluate_command,
                                             &rb_decide_command, &rb_convert_command, &rb_serve_command,
                                             &rb_key_command,    &rb_health_command};

static void declare_no_flags(rb_invocation *call)
{
    (void)call;
}

static void print_version(rb_invocation *call)
{
    printf("robustd " ROBUSTD_VERSION "\nengines: %s\n",
           rb_list_engines(call->pool, rb_found_engines(call->pool)));
}

static const rb_command VERSION = {"version", "", "", 0, declare_no_flags, print_version};

static void print_usage(FILE *out)
{
    fputs("robustd finds the decision whose worst case is best, and proves its worst case;\nwith --proof, "
          "also that no decision is better.\n\n",
          out);
    for (int k = 0; k < RB_COUNT(COMMANDS); k++)
        fprintf(out, "  robustd %-8s %-22s %s\n", COMMANDS[k]->name, COMMANDS[k]->operands,
                COMMANDS[k]->summary);
    fputs("\n\"robustd COMMAND --help\" lists a command's flags; \"robustd --version\" prints the version "
          "and the engines found.\n",
          out);
}

int main(int argc, char **argv)
{
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    const char *word = argc > 1 ? argv[1] : "", *names[RB_COUNT(COMMANDS)];
    if (argc == 3 && !strcmp(word, RB_CHILD_WORD))
        return rb_run_tasks(argv[0], argv[2]);
    for (int k = 0; k < RB_COUNT(COMMANDS); k++) {
        names[k] = COMMANDS[k]->name;
        if (!strcmp(word, names[k]))
            return rb_run_command(COMMANDS[k], argc - 2, argv + 2);
    }
    if (!strcmp(word, "--version") || !strcmp(word, "version"))
        return rb_run_command(&VERSION, 0, argv);
    const bool wants_help = !strcmp(word, "--help") || !strcmp(word, "-h") || !strcmp(word, "help");
    if (*word && !wants_help)
        fprintf(stderr, "robustd: there is no command \"%s\"; the nearest is \"%s\"\n\n", word,
                rb_nearest_name(word, names, RB_COUNT(names)));
    print_usage(wants_help ? stdout : stderr);
    return wants_help ? 0 : RB_EXIT_UNUSABLE;
}
