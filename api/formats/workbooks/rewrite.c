/* Unpacks a workbook, has its format make the changes, and packs it again. */
#include "formats/workbooks/rewrite.h"

#include <stdlib.h>
#include <string.h>

const char *rb_extension_of(const rb_cells *cells)
{
    return cells->allows_macros ? "xlsm" : cells->workbook->format;
}

static void unpack(rb_package *package)
{
    enum { CHUNK = 1 << 16, MOST_MEMBERS = 20000 };
    rb_pool *pool = package->book.pool;
    rb_archive *archive = rb_open_archive(pool, package->book.packed);
    char *buffer = RB_NEW(pool, char, CHUNK);
    size_t total = 0;
    for (const char *name; (name = rb_next_member(archive));) {
        if (!strcmp(name, RB_UNREADABLE_NAME) || package->count == MOST_MEMBERS)
            rb_fail(pool, RB_INVALID, "",
                    "the workbook cannot be filled in: it may have %d parts, whose names are in ASCII; save "
                    "it anew",
                    MOST_MEMBERS);
        rb_member member = {rb_format(pool, "%s", name), {pool}, !strcmp(name, "mimetype")};
        rb_put(&member.content, "");
        for (size_t got; (got = rb_read_member(archive, buffer, CHUNK));) {
            if ((total += got) > package->book.limit)
                rb_refuse_to_unpack(pool, package->book.limit);
            rb_append(&member.content, buffer, got);
        }
        RB_RESERVE(pool, package->members, package->count);
        package->members[package->count++] = member;
    }
}

static int compare_changes(const void *first, const void *second)
{
    const rb_place a = ((const rb_change *)first)->at, b = ((const rb_change *)second)->at;
    return a.sheet != b.sheet ? a.sheet - b.sheet : a.row != b.row ? a.row - b.row : a.column - b.column;
}

void rb_rewrite_workbook(rb_text *out, rb_pool *scratch, const rb_cells *cells, rb_changes changes,
                         const rb_changes *added_sheet)
{
    changes.items = changes.items ? changes.items : RB_NEW(scratch, rb_change, 1);
    qsort(changes.items, (size_t)changes.count, sizeof(rb_change), compare_changes);
    for (int k = 0; k < cells->workbook->count; k++)
        if (!cells->sheets[k].is_read)
            rb_fail(scratch, RB_INVALID, "",
                    "the workbook cannot be filled in, since its sheet \"%.60s\" could not be read",
                    cells->workbook->sheets[k].name);
    rb_package package = {{scratch, cells->packed, .limit = rb_unpacking_limit(cells->packed.length)},
                          cells,
                          .patched = {scratch},
                          .next = changes.items,
                          changes.items + changes.count,
                          added_sheet,
                          "Robust plan"};
    for (int number = 2; rb_find_sheet(cells, package.added_name) >= 0; number++)
        package.added_name = rb_format(scratch, "Robust plan %d", number);
    unpack(&package);
    (cells->list_member ? rb_rewrite_xlsx : rb_rewrite_ods)(&package);
    int kept = 0;
    for (int k = 0; k < package.count; k++)
        if (package.members[k].name)
            package.members[kept++] = package.members[k];
    rb_write_zip(out, package.members, kept);
}
