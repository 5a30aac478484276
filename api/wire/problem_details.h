/* Errors as the "problem details" of RFC 9457. */
#ifndef RB_PROBLEM_DETAILS_H
#define RB_PROBLEM_DETAILS_H

#include "json/text.h"

int rb_status_for(const rb_error *error);
void rb_write_problem_details(rb_text *text, int status, const rb_error *error);

#endif
