#include "child/channel.h"

#include <errno.h>
#include <math.h>
#include <poll.h>
#include <string.h>
#include <sys/socket.h>

/* No text is longer, so such a length is a sign of a broken process. */
static const size_t LONGEST_TEXT = (size_t)1 << 40;

static bool is_transient(void)
{
    return errno == EAGAIN || errno == EINTR;
}

/* False if the other end is gone. */
static bool send_some(rb_channel *c, int flags)
{
    struct iovec parts[1 + RB_TEXTS] = {{&c->leaving, sizeof c->leaving}};
    for (int k = 0; k < RB_TEXTS; k++)
        parts[1 + k] = (struct iovec){(void *)c->leaving_texts[k], c->leaving.lengths[k]};
    size_t first = 0, done = c->sent;
    for (; first < RB_TEXTS && done >= parts[first].iov_len; first++)
        done -= parts[first].iov_len;
    parts[first] = (struct iovec){(char *)parts[first].iov_base + done, parts[first].iov_len - done};
    const ssize_t sent =
        sendmsg(c->socket, &(struct msghdr){.msg_iov = parts + first, .msg_iovlen = 1 + RB_TEXTS - first},
                flags | MSG_NOSIGNAL);
    c->sent += sent > 0 ? (size_t)sent : 0;
    return sent >= 0 || is_transient();
}

void rb_post(rb_channel *c, const rb_message *message)
{
    c->leaving.head = message->head;
    c->sent = 0;
    c->to_send = sizeof c->leaving;
    for (int k = 0; k < RB_TEXTS; k++) {
        c->leaving_texts[k] = message->texts[k].data;
        c->to_send += c->leaving.lengths[k] = message->texts[k].length;
    }
    send_some(c, MSG_DONTWAIT);
}

bool rb_send(rb_channel *c, const rb_message *message)
{
    rb_post(c, message);
    while (!rb_has_left(c))
        if (!send_some(c, 0))
            return false;
    return true;
}

static bool make_room(rb_channel *c, rb_pool *pool)
{
    c->arrival.head = c->coming.head;
    for (int k = 0; k < RB_TEXTS; k++) {
        const size_t length = c->coming.lengths[k];
        if (length > LONGEST_TEXT)
            return false;
        c->arrival.texts[k] = (rb_text){pool, RB_NEW(pool, char, length + 1), length};
    }
    return true;
}

/* Where the next bytes of the coming message belong; of no length once it is whole. */
static struct iovec next_gap(rb_channel *c)
{
    if (c->received < sizeof c->coming)
        return (struct iovec){(char *)&c->coming + c->received, sizeof c->coming - c->received};
    const rb_text *text = c->arrival.texts;
    size_t done = c->received - sizeof c->coming;
    for (; text < &c->arrival.texts[RB_TEXTS - 1] && done >= text->length; text++)
        done -= text->length;
    return (struct iovec){text->data + done, text->length - done};
}

static rb_channel_event empty_buffer(rb_channel *c, rb_pool *pool, rb_message *message)
{
    for (struct iovec gap; (gap = next_gap(c)).iov_len;) {
        const size_t held = c->buffer_end - c->buffer_start, count = held < gap.iov_len ? held : gap.iov_len;
        if (!count)
            return RB_UNDER_WAY;
        memcpy(gap.iov_base, c->buffer + c->buffer_start, count);
        c->buffer_start += count;
        if ((c->received += count) == sizeof c->coming && !make_room(c, pool))
            return RB_HUNG_UP;
    }
    c->received = 0;
    *message = c->arrival;
    return RB_CAME;
}

rb_channel_event rb_listen_to(rb_channel *c, rb_pool *pool, double seconds, rb_message *message)
{
    if (c->buffer_start < c->buffer_end)
        return empty_buffer(c, pool, message);
    struct pollfd wanted = {c->socket, (short)(POLLIN | (rb_has_left(c) ? 0 : POLLOUT)), 0};
    if (isfinite(seconds) && poll(&wanted, 1, (int)ceil(1000 * seconds)) <= 0)
        return RB_SILENT;
    if (wanted.revents == POLLOUT)
        return send_some(c, MSG_DONTWAIT) ? RB_UNDER_WAY : RB_HUNG_UP;
    /* A long text goes straight to its place. */
    const struct iovec gap = next_gap(c);
    const bool is_direct = gap.iov_len > sizeof c->buffer;
    const ssize_t got =
        recv(c->socket, is_direct ? gap.iov_base : c->buffer, is_direct ? gap.iov_len : sizeof c->buffer, 0);
    if (got <= 0)
        return got < 0 && is_transient() ? RB_UNDER_WAY : RB_HUNG_UP;
    c->received += is_direct ? (size_t)got : 0;
    c->buffer_start = 0;
    c->buffer_end = is_direct ? 0 : (size_t)got;
    return empty_buffer(c, pool, message);
}
