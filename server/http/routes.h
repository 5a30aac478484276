/* Which handler takes which request. */
#ifndef RB_ROUTES_H
#define RB_ROUTES_H

#include "http/request.h"

/* Finds the route, and checks who is asking. Called before the body comes. */
void rb_admit(rb_request *request);

#endif
