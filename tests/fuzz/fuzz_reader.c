/* One libFuzzer target for each value of READER. Whatever a reader accepts must come out of `convert` as a
 * job that reads back the same. */
#include "formats/spreadsheets/spreadsheet.h"
#include "formats/workbooks/xlsx_writer.h"
#include "verify/policy.h"
#include "wire/wire.h"
#include "json/packing.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifndef READER
#define READER "job"
#endif

static const char NAMED_JOB[] =
    "{\"problem\":{\"type\":\"selection\",\"choose\":1,\"costs\":[1,2,3],\"names\":[\"x\",\"y\",\"z\"]},"
    "\"uncertainty\":{\"type\":\"budget\",\"deviations\":[3,1,1],\"gamma\":1},"
    "\"simulation\":{\"samples\":2},\"options\":{\"solutions\":2,\"sensitivity\":true}}";

typedef struct {
    rb_pool *pool;
    const uint8_t *bytes;
    size_t length;
    int variant;
    rb_job *job;
} input;

static bool is_reader(const char *name)
{
    return !strcmp(READER, name);
}

/* Jobs for each kind of step and of costs, and their optima. No proof of more may pass. */
static const struct {
    const char *json;
    double optimum;
} SOLVED[] = {
    {NAMED_JOB, 3},
    {"{\"problem\":{\"type\":\"spanning_tree\",\"nodes\":3,\"edges\":[[0,1],[1,2],[0,2]],\"costs\":[1,2,3]},"
     "\"uncertainty\":{\"type\":\"ellipsoid\",\"std_dev\":[3,4,0]}}",
     7},
    {"{\"problem\":{\"type\":\"milp\",\"costs\":[1,2,3],\"upper\":[1,null,null],\"integer\":[true,true,false]"
     ","
     "\"rows\":[{\"indices\":[0,1,2],\"values\":[2,2,0.5],\"lower\":3}]},\"uncertainty\":{\"type\":"
     "\"polyhedral\","
     "\"deviations\":[2,0,0],\"constraints\":[{\"indices\":[0],\"limit\":0.5}]}}",
     3.5},
};

static void check_proof(const input *in)
{
    const rb_job *job = rb_parse_job(in->pool, SOLVED[in->variant].json, strlen(SOLVED[in->variant].json));
    const rb_json value = rb_parse_json(in->pool, in->bytes, in->length);
    double entries = 0, work = 0;
    const rb_proof *proof = rb_read_proof(in->pool, job, &value, &entries);
    if (!rb_proof_fault(in->pool, &job->problem, &job->set, proof, &work) &&
        proof->bound > SOLVED[in->variant].optimum + 1e-7)
        rb_fail(in->pool, RB_INTERNAL, "", "a false bound of %.17g passed", proof->bound);
}

/* Stock s costs 1 now, and a rush order r costs 3 once two demands of 5 are known. They rise by 4 in all, or
 * by 2 and 4 in the scenarios. With 10 in stock, no policy may pass with a guarantee under 22. */
static void check_policy(const input *in)
{
    static const char *const sets[] = {"\"budget\",\"up\":4,\"gamma\":1",
                                       "\"box\",\"up\":4,\"constraints\":[{\"indices\":[0,1],\"limit\":4}]",
                                       "\"scenarios\",\"scenarios\":[[7,5],[5,9]]"};
    const char *json =
        rb_format(in->pool,
                  "{\"problem\":{\"type\":\"milp\",\"costs\":[1,3],\"upper\":[10,20],"
                  "\"integer\":[false,false],\"rows\":[{\"indices\":[0,1],\"lower\":10}]},"
                  "\"parameters\":{\"usual\":[5,5],\"set\":{\"type\":%s},\"adaptive\":[{\"variables\":[1]}],"
                  "\"effects\":[{\"parameter\":0,\"row\":0,\"by\":1},{\"parameter\":1,\"row\":0,\"by\":1}]}}",
                  sets[in->variant]);
    const rb_job *job = rb_parse_job(in->pool, json, strlen(json));
    const rb_json value = rb_parse_json(in->pool, in->bytes, in->length);
    const rb_policy *policy = rb_read_policy(in->pool, job, &value);
    if (!policy)
        return;
    const rb_sparse stock = {1, (int[]){0}, (double[]){10}};
    const rb_staged_model staged = rb_staged_model_of(in->pool, &job->problem, job->parameters);
    const rb_policy_verdict verdict = rb_check_policy(in->pool, &staged, stock, policy);
    if (!verdict.fault && verdict.guarantee < 22 - 1e-4)
        rb_fail(in->pool, RB_INTERNAL, "", "a false guarantee of %.17g passed", verdict.guarantee);
}

static bool is_workbook(void)
{
    return is_reader("xlsx") || is_reader("ods");
}

/* As seeds.py writes it. The first member tells a workbook from any other archive. */
static rb_bytes zip_members(const input *in)
{
    enum { MOST_MEMBERS = 12 };
    rb_member members[MOST_MEMBERS];
    rb_text all = {.pool = in->pool}, zip = {.pool = in->pool};
    rb_append(&all, in->bytes, in->length);
    int count = 1;
    members[0] = (rb_member){is_reader("xlsx") ? "[Content_Types].xml" : "META-INF/manifest.xml",
                             {in->pool, "<a/>", 4}};
    for (char *rest = all.data, *name; count < MOST_MEMBERS && (name = strsep(&rest, "\f")) && rest;) {
        char *content = strsep(&rest, "\f");
        if (*name && strlen(name) < 100 && !name[strspn(name, "abcdefghijklmnopqrstuvwxyzS0123456789_./")])
            members[count++] = (rb_member){name, {in->pool, content, strlen(content)}, .is_stored = true};
    }
    rb_write_zip(&zip, members, count);
    return (rb_bytes){zip.data, zip.length};
}

/* The input's lines are the formulas from A5 down, in a model whose objective is the first. */
static rb_bytes workbook_of_formulas(const input *in)
{
    static const char above[] =
        "<d><spreadsheet><table name='Plan'><table-row><table-cell value='1' "
        "number-columns-repeated='3'/></table-row>"
        "<table-row><table-cell value='2'/><table-cell value='-3'/><table-cell string-value='a'/></table-row>"
        "<table-row><table-cell value='5' number-columns-repeated='50'/></table-row><table-row/>";
    rb_text all = {in->pool}, xml = {in->pool}, zip = {in->pool};
    rb_append(&all, in->bytes, in->length);
    rb_put(&xml, above);
    for (char *rest = all.data, *line; (line = strsep(&rest, "\n"));) {
        const bool is_array = *line == '!';
        rb_print(&xml, "<table-row><table-cell %s formula=\"%s=",
                 is_array ? "number-matrix-rows-spanned='1' number-matrix-columns-spanned='2'" : "",
                 in->variant ? "of:" : "msoxl:");
        rb_put_xml_text(&xml, line + is_array, strlen(line + is_array), false);
        rb_put(&xml, "\"/></table-row>");
    }
    rb_put(&xml, "</table><named-expression name='N' base-cell-address='.B2' "
                 "expression='[.A1]+[.A6]'/></spreadsheet></d>");
    rb_write_zip(
        &zip,
        (rb_member[]){{"META-INF/manifest.xml", {in->pool, "<a/>", 4}, true}, {"content.xml", xml, true}}, 2);
    return (rb_bytes){zip.data, zip.length};
}

static void fill_in(const rb_file *file)
{
    const rb_spreadsheet *model = file->reading.spreadsheet;
    rb_change entry = {model->calculator->variables[0].at, rb_number_value(7)},
              title = {.value = rb_text_value("<&>")};
    rb_text filled = {file->pool};
    rb_fill_workbook(&filled, model->cells, (rb_changes){1, &entry}, &(rb_changes){1, &title});
    rb_load_file(&(rb_file){.pool = file->pool, .place = ""}, filled.data, filled.length);
}

static void read_problem(void *file)
{
    rb_read_file(file);
}

/* An inspection also describes a table that was refused. */
static void read_and_describe(rb_file *file)
{
    rb_error error;
    const bool is_read = rb_guard(file->pool, read_problem, file, &error);
    if ((file->tables || file->reading.spreadsheet) && (is_read || error.code == RB_INVALID))
        rb_describe_file(&(rb_text){file->pool, rb_format(file->pool, "{"), 1}, file);
    if (!is_read)
        rb_raise(file->pool, &error);
}

static void read_file(input *in)
{
    static const char *const settings[][RB_FILE_SETTINGS] = {
        {NULL},
        {[RB_AS] = "spanning_tree"},
        {[RB_SOURCE] = "1", [RB_TARGET] = "2"},
        {[RB_CHOOSE] = "1"},
        {[RB_CAPACITY] = "9"},
        {[RB_SOURCE] = "A", [RB_TARGET] = "B", [RB_TWO_WAY] = "true", [RB_LABELS] = "loose"},
        {[RB_UNCERTAIN] = "B2:D4=10%", [RB_ADAPTIVE] = "B3"}};
    const rb_job *named = rb_parse_job(in->pool, NAMED_JOB, strlen(NAMED_JOB));
    rb_file file = {.pool = in->pool, .place = ""};
    double gamma = 0;
    memcpy(file.settings, settings[in->variant], sizeof file.settings);
    file.history = in->length % 2 && is_reader("csv") ? RB_OWN_COLUMNS : RB_UNASKED;
    file.settings[RB_FORMAT] = is_reader("detect") ? NULL : READER;
    if (is_reader("formula"))
        memcpy(file.settings,
               (const char *[RB_FILE_SETTINGS]){[RB_DECISIONS] = "A1:C1",
                                                [RB_OBJECTIVE] = "A5",
                                                [RB_SUBJECT_TO] = "A6:B7<=9",
                                                [RB_UNCERTAIN] = "A2=1"},
               sizeof file.settings);
    const rb_bytes bytes = is_reader("formula") ? workbook_of_formulas(in)
                           : is_workbook()      ? zip_members(in)
                                                : (rb_bytes){in->bytes, in->length};
    rb_load_file(&file, bytes.data, bytes.length);
    if (is_reader("result")) {
        const rb_json result = rb_parse_json(in->pool, in->bytes, in->length);
        rb_verify_json(in->pool, named, &result);
    } else if (is_reader("proof")) {
        check_proof(in);
    } else if (is_reader("policy")) {
        check_policy(in);
    } else if (is_reader("deviations")) {
        rb_read_deviations_table(&file, &named->problem);
    } else if (is_reader("history")) {
        rb_job job = *named;
        job.set = rb_history_set(in->pool, &job.problem, rb_read_history_file(&file, &job.problem, false));
        rb_review_set(in->pool, &job);
        in->job = RB_COPY(in->pool, &job, 1);
    } else if (is_reader("companion")) {
        rb_read_companion(&file, &named->problem, &gamma);
    } else {
        read_and_describe(&file);
        rb_problem_prepare(in->pool, &file.problem);
        rb_job job = {
            .problem = file.problem, .set = {.type = &rb_certain}, .options = rb_default_options(in->pool)};
        rb_set_prepare(in->pool, &job.problem, &job.set);
        job.parameters = file.uncertain.parameters;
        rb_check_options(in->pool, &job);
        if (file.reading.spreadsheet)
            fill_in(&file);
        if (file.past)
            job.set = rb_history_set(in->pool, &job.problem, file.past);
        rb_review_set(in->pool, &job);
        in->job = RB_COPY(in->pool, &job, 1);
    }
}

static void read_input(void *context)
{
    input *in = context;
    if (is_reader("job"))
        in->job = rb_parse_job(in->pool, in->bytes, in->length);
    else
        read_file(in);
}

static void round_trip(void *context)
{
    const input *in = context;
    /* Beside observations, costs are not read. */
    in->job->problem.lacks_costs |= in->job->set.past != NULL;
    rb_text first = {.pool = in->pool}, second = {.pool = in->pool};
    rb_find_job_writer("json")->write(&first, in->job);
    rb_find_job_writer("json")->write(&second, rb_parse_job(in->pool, first.data, first.length));
    if (strcmp(first.data, second.data) != 0)
        rb_fail(in->pool, RB_INTERNAL, "", "the job changed:\n%.400s\n%.400s", first.data, second.data);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
    const int variants = is_reader("csv")                        ? 7
                         : is_workbook() || is_reader("formula") ? 2
                         : is_reader("dimacs") || is_reader("tntp") || is_reader("tsplib") ||
                                 is_reader("proof") || is_reader("policy")
                             ? 3
                             : 1;
    /* The length picks the settings. Its last bit is taken, for the history. */
    input in = {rb_pool_create(16 << 20), bytes, length, (int)(length / 2 % (size_t)variants), NULL};
    rb_error error = {0};
    if (rb_guard(in.pool, read_input, &in, &error) && in.job)
        rb_guard(in.pool, round_trip, &in, &error);
    if (error.code == RB_INTERNAL || (in.job && error.code != RB_OK && error.code != RB_TOO_LARGE)) {
        fprintf(stderr, "%s: %s\n", error.pointer, error.detail);
        abort();
    }
    rb_pool_close(in.pool);
    return 0;
}
