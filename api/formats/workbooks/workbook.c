/* Tells xlsx from ods, and reads either. */
#include "formats/workbooks/workbook.h"

static bool has_member(const rb_book *book, const char *name)
{
    rb_pool *scratch = rb_pool_open(book->pool);
    const bool has = rb_find_member(rb_open_archive(scratch, book->packed), name);
    rb_pool_close(scratch);
    return has;
}

rb_workbook *rb_read_workbook(rb_pool *pool, rb_bytes bytes, const char *wanted, bool skips_others)
{
    rb_book book = {pool,
                    bytes,
                    wanted,
                    skips_others,
                    rb_unpacking_limit(bytes.length),
                    .sheets = RB_NEW(pool, rb_workbook, 1)};
    const bool is_xlsx = has_member(&book, "[Content_Types].xml");
    book.sheets->format = is_xlsx ? "xlsx" : "ods";
    (is_xlsx ? rb_read_xlsx : rb_read_ods)(&book);
    if (!book.sheets->count)
        rb_fail(pool, RB_MALFORMED, "", "this is an office document without any sheet; give a workbook");
    return book.sheets;
}
