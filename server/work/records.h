/* A job's record as JSON. */
#ifndef RB_RECORDS_H
#define RB_RECORDS_H

#include "store/store.h"

void rb_write_record(rb_text *text, const rb_record *record);
void rb_write_progress(rb_text *text, const rb_event *event);

#endif
