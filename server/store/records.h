/* A job's record as the columns of a statement. */
#ifndef RB_STORE_RECORDS_H
#define RB_STORE_RECORDS_H

#include "store/session.h"

enum { RB_RECORD_COLUMNS = 16 };
#define RB_RECORD                                                                                        \
    "id, state, incumbent, bound, name, input_sha256, sequence, submitted_at, started_at, finished_at, " \
    "warnings, notice_url, notice_attempts, notice_due, notice_error, reading"

rb_record rb_record_of(const rb_sql_value *row);

#endif
