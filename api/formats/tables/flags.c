#include "formats/tables/flags.h"

#include "formats/tables/units.h"
#include "formats/tables/words.h"

/* Each serves as a header and as a cell. They are in lower case, without accents, spaces or punctuation. */
/* clang-format off */
static const struct {
    rb_role role;
    const char *yes, *no;
    const char *neutral; /* headers over those words, under which a tick says nothing */
} WORDS[] = {
    {RB_MANDATORY,
     "mandatory|must|mustdo|musthave|mustinclude|mustopen|compulsory|obligatory|committed|forced|required|"
     "pflicht|muss|verpflichtend|obligatoire|obligatorio|obbligatorio|obrigatorio|verplicht",
     NULL, NULL},
    {RB_CLOSED,
     "closed|isclosed|shut|blocked|excluded|banned|forbidden|barred|unavailable|inactive|disabled|cancelled|canceled|"
     "gesperrt|geschlossen|ferme|fermee|cerrado|cerrada|chiuso|chiusa|fechado|fechada|gesloten|afgesloten",
     "open|isopen|available|active|isactive|allowed|enabled|eligible|"
     "offen|frei|aktiv|verfugbar|ouvert|ouverte|abierto|abierta|aperto|aperta|aberto|aberta|beschikbaar",
     "status|roadstatus|availability|zustand|etat|statut|estado|stato"},
    {RB_DEPENDS_ON,
     "dependson|depends|dependency|dependencies|dependenton|requires|needs|prerequisite|onlywith|"
     "abhangigvon|voraussetzung|benotigt|erfordert|dependde|prerequis|dependede|requiere|dipendeda|richiede|afhankelijkvan|vereist",
     NULL, NULL},
    {RB_EXCLUDES,
     "excludes|exclusivewith|mutuallyexclusive|mutuallyexclusivewith|conflictswith|conflict|incompatiblewith|notwith|"
     "schliesstaus|nichtmit|exclut|excluye|esclude|exclui|sluituit",
     NULL, NULL},
    {RB_ONE_WAY,
     "oneway|isoneway|directed|einbahn|einbahnstrasse|sensunique|sentidounico|sensounico|eenrichting",
     "twoway|bothways|bidirectional|both|bothdirections|beiderichtungen|doublesens|doblesentido|doppiosenso|tweerichting",
     "direction|richtung|sens|sentido|senso|richting"},
    {RB_REVERSE_COST,
     "reversecost|reverse|reversetime|reverseminutes|reverselength|reversedistance|costback|timeback|minutesback|back|"
     "returncost|returntime|returnminutes|ruckweg|ruckfahrt|retour|vuelta|ritorno|terug",
     NULL, NULL},
};
/* clang-format on */

static bool is(rb_pool *pool, const char *text, const char *words)
{
    return words && rb_header_is(pool, text, words);
}

static bool has_amounts(const rb_table *table, int header, int column)
{
    enum { ROWS_SAMPLED = 300 };
    for (int row = header + 1; row < table->rows && row <= header + ROWS_SAMPLED; row++) {
        const char *text = rb_cell_at(table, row, column).text;
        if (rb_looks_like_quantity(text) && !rb_is_one_of(text, "0|1|-1"))
            return true;
    }
    return false;
}

int rb_condition_of(const rb_table *table, int header, int column)
{
    rb_pool *pool = table->file->pool;
    const char *text = rb_cell_at(table, header, column).text;
    for (int k = 0; *text && k < RB_COUNT(WORDS); k++)
        if (is(pool, text, WORDS[k].yes) || is(pool, text, WORDS[k].no) || is(pool, text, WORDS[k].neutral)) {
            const rb_role role = WORDS[k].role;
            /* "Required" and "Available" also head amounts, and what a row depends on may be a number. */
            const bool is_flag = role == RB_MANDATORY || role == RB_CLOSED || role == RB_ONE_WAY;
            return is_flag && has_amounts(table, header, column) ? -1 : (int)role;
        }
    return -1;
}

rb_flag *rb_read_flags(rb_pool *pool, rb_role role, const char *header, const rb_cell *cells, int count)
{
    int own = 0;
    while (WORDS[own].role != role)
        own++;
    const bool takes_ticks = !is(pool, header, WORDS[own].neutral),
               is_negated = is(pool, header, WORDS[own].no);
    const rb_flag ticked = is_negated ? RB_NO : RB_YES, unticked = is_negated ? RB_YES : RB_NO;
    rb_flag *flags = RB_NEW(pool, rb_flag, count);
    int ticks = 0, crosses = 0;
    for (int k = 0; k < count; k++) {
        const char *text = cells[k].text;
        const bool is_tick = takes_ticks && rb_is_tick(text),
                   is_cross = takes_ticks && *text && rb_is_no_tick(text);
        ticks += is_tick;
        crosses += is_cross;
        flags[k] = !*text                           ? RB_UNSTATED
                   : is_tick                        ? ticked
                   : is_cross                       ? unticked
                   : is(pool, text, WORDS[own].yes) ? RB_YES
                   : is(pool, text, WORDS[own].no)  ? RB_NO
                                                    : RB_UNSTATED;
        if (flags[k])
            rb_use(cells[k]);
    }
    /* Where only the ticks were filled in, an empty cell is a no. */
    for (int k = 0; ticks && !crosses && k < count; k++)
        flags[k] = *cells[k].text ? flags[k] : unticked;
    return flags;
}
