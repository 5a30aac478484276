/* Tells xlsx from ods, and reads either. */
#include "formats/workbooks/workbook.h"

static bool has_member(const rb_book *book, const char *name)
{
    rb_pool *scratch = rb_pool_open(book->pool);
    const bool has = rb_find_member(rb_open_archive(scratch, book->packed), name);
    rb_pool_close(scratch);
    return has;
}

rb_workbook *rb_read_workbook(rb_pool *pool, rb_bytes bytes, const char *wanted, bool skips_others,
                              rb_keeping keeping)
{
    rb_pool *own = rb_pool_open(pool);
    rb_book book = {own,
                    bytes,
                    wanted,
                    skips_others,
                    keeping,
                    rb_unpacking_limit(bytes.length),
                    .sheets = RB_NEW(own, rb_workbook, 1),
                    RB_NEW(own, rb_cells, 1)};
    *book.cells = (rb_cells){own, book.sheets, .names = {own}};
    const bool is_xlsx = has_member(&book, "[Content_Types].xml");
    book.sheets->format = is_xlsx ? "xlsx" : "ods";
    (is_xlsx ? rb_read_xlsx : rb_read_ods)(&book);
    if (!book.sheets->count)
        rb_fail(pool, RB_MALFORMED, "", "this is an office document without any sheet; give a workbook");
    if (book.keeping != RB_ALWAYS_KEPT)
        return book.sheets;
    if (book.has_missed_cells) {
        rb_pool_close(own);
        return rb_read_workbook(pool, bytes, wanted, skips_others, RB_ALWAYS_KEPT);
    }
    book.cells->packed = (rb_bytes){rb_copy(own, bytes.data, bytes.length, 1), bytes.length};
    book.sheets->cells = book.cells;
    return book.sheets;
}
