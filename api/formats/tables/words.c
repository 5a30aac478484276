#include "formats/tables/words.h"

#include "formats/tables/units.h"

#include <ctype.h>
#include <string.h>

#define FIRST_GAINS "value|values|profit|return|gain|benefit|revenue|score|utility|expectedreturn|npv"

/* In lower case, without spaces, punctuation or a unit in brackets. */
static const char *const FIRST_WORDS[RB_ROLES] = {
    [RB_FROM] = "from|source|tail|origin|start|src|u|fromnode|initnode|startnode|sourcenode|node1|fromid",
    [RB_TO] = "to|target|head|destination|dest|dst|end|v|tonode|termnode|endnode|targetnode|node2|toid",
    [RB_SET] = "set|subset|setname|setid|depot|facility|site|station|warehouse|pairing",
    [RB_ELEMENT] =
        "element|elements|member|members|covers|covered|serves|town|towns|customer|customers|city|cities",
    [RB_LEFT] = "left|worker|agent|person|employee|crew|driver|staff|resource",
    [RB_RIGHT] = "right|task|job|shift|slot|role|position|duty",
    [RB_COST] = ("cost|costs|nominal|nominalcost|price|time|traveltime|minutes|duration|freeflowtime|length|"
                 "distance|km|hours|" FIRST_GAINS),
    [RB_WEIGHT] = "weight|weights|size|volume|mass|kg",
    [RB_DEVIATION] =
        ("deviation|deviations|dev|delay|maxdelay|maxdeviation|costdeviation|uncertainty|overrun|"
         "shortfall|stddev|sigma"),
    [RB_NAME] = "name|item|label|variable|project|asset|product|road|id",
    [RB_WEIGHT_DEVIATION] = "weightdeviation|weightdeviations|weightdev",
};

/* The further words, a line for each language: English, German, French, Spanish, Italian, Portuguese, Dutch.
 * They have no accents, and may end in an s besides. A * stands for the first part of a compound. */
/* clang-format off */
static const char SURE_GAINS[] =
    "score|profit|gain|benefit|revenue|utility|rating|preference|suitability|skill|payoff|"
    "*gewinn|nutzen|ertrag|erlos|erloes|umsatz|rendite|punkte|punktzahl|bewertung|eignung|deckungsbeitrag|"
    "benefice|revenu|rendement|utilite|"
    "beneficio|ganancia|ingreso|puntuacion|puntaje|rendimiento|utilidad|"
    "profitto|guadagno|ricavo|ricavi|punteggio|punteggi|rendimento|utile|"
    "lucro|ganho|receita|pontuacao|retorno|"
    "winst|opbrengst|omzet|punten";
static const char VAGUE_GAINS[] = "value|return|npv|point|wert|valeur|valor|valore|punto|punti|ponto|waarde";
static const struct {
    int meaning;
    const char *words;
} WORDS[] = {
    /* Those that qualify another word come first, since the first meaning among a header's words is its own. */
    {RB_SUPPLY, "supply|supplies|capacity|capacities|available|availability|stock|production|"
                "angebot|kapazitat|kapazitaet|vorrat|bestand|liefermenge|verfugbar|"
                "offre|capacite|disponible|disponibilite|"
                "oferta|capacidad|suministro|disponibilidad|"
                "offerta|capacita|disponibilita|disponibile|"
                "capacidade|disponivel|disponibilidade|"
                "aanbod|capaciteit|voorraad|beschikbaar"},
    {RB_DEMAND, "demand|need|needed|required|requirement|order|"
                "*bedarf|nachfrage|"
                "demande|besoin|"
                "demanda|necesidad|"
                "domanda|fabbisogno|richiesta|"
                "procura|necessidade|"
                "vraag|behoefte"},
    {RB_DEVIATION, "deviation|dev|delay|uncertainty|overrun|shortfall|stddev|stdev|sd|sigma|spread|variation|tolerance|plusminus|±|+|"
                   "*abweichung|*verspatung|*verspaetung|*verzogerung|*verzoegerung|*unsicherheit|*schwankung|mehrkosten|toleranz|streuung|verzug|"
                   "retard|ecart|ecarttype|incertitude|depassement|surcout|"
                   "retraso|demora|desviacion|desvio|incertidumbre|variacion|sobrecoste|sobrecosto|"
                   "ritardo|ritardi|deviazione|scostamento|scarto|incertezza|variazione|"
                   "atraso|incerteza|variacao|"
                   "*vertraging|*afwijking|onzekerheid|spreiding|overschrijding"},
    {RB_WORST, "worst|worstcase|pessimistic|"
               "schlimmstenfalls|schlimmster|schlechtester|ungunstigster|pessimistisch|"
               "pire|pessimiste|"
               "peor|pesimista|"
               "peggiore|pessimistico|"
               "pior|pessimista|"
               "slechtste|ergste"},
    {RB_HIGH, "high|max|maximum|upper|highest|maximal|maximale|hoch|hochstens|haut|haute|maximo|maxima|alto|alta|massimo|massima|hoog|maximaal"},
    {RB_LOW, "low|min|minimum|lower|lowest|best|bestcase|optimistic|"
             "minimal|minimale|niedrig|mindestens|bestenfalls|bester|optimistisch|"
             "bas|basse|meilleur|optimiste|"
             "minimo|minima|bajo|baja|mejor|optimista|"
             "basso|bassa|migliore|ottimistico|"
             "baixo|baixa|melhor|otimista|"
             "laag|minimaal|beste"},
    {RB_TYPICAL, "typical|usual|normal|likely|mostlikely|expected|mean|average|avg|median|mode|nominal|base|estimate|planned|mid|realistic|"
                 "typisch|ublich|wahrscheinlich|erwartet|mittel|mittelwert|durchschnitt|realistisch|"
                 "typique|habituel|probable|moyen|moyenne|prevu|"
                 "tipico|tipica|habitual|medio|media|promedio|esperado|"
                 "normale|probabile|atteso|previsto|"
                 "provavel|"
                 "normaal|gemiddeld|gemiddelde|verwacht|waarschijnlijk"},
    {RB_OPENING, "opening|open|fixed|setup|building|build|construction|investment|rent|capex|"
                 "fixkosten|fixe|eroffnungskosten|eroeffnungskosten|baukosten|eroffnung|"
                 "ouverture|"
                 "fijo|apertura|"
                 "fisso|fissi|"
                 "fixo|abertura|"
                 "vaste|openingskosten|bouwkosten"},
    {RB_WEIGHT, "weight|size|volume|mass|load|*gewicht|grosse|groesse|volumen|masse|poids|taille|peso|tamano|dimensione|tamanho|grootte"},
    {RB_COST, "cost|price|time|duration|length|distance|fare|toll|expense|effort|outlay|spend|wage|salary|"
              "*kosten|*preis|*zeit|*dauer|*lange|*laenge|entfernung|distanz|aufwand|"
              "cout|prix|temps|duree|longueur|tarif|"
              "coste|costo|precio|tiempo|duracion|distancia|longitud|tarifa|"
              "costi|prezzo|tempo|durata|distanza|lunghezza|"
              "custo|preco|duracao|comprimento|"
              "*prijs|*tijd|*duur|afstand|lengte"},
    {RB_FROM, "from|source|origin|start|departure|von|ab|abfahrt|quelle|startort|ursprung|ausgangspunkt|de|depart|origine|depuis|desde|origen|salida|"
              "da|partenza|origem|partida|van|vanaf|herkomst|vertrek|oorsprong|bron"},
    {RB_TO, "to|target|destination|end|arrival|nach|bis|ziel|zielort|ankunft|a|vers|arrivee|hasta|hacia|destino|llegada|"
            "destinazione|arrivo|para|ate|chegada|naar|tot|bestemming|aankomst|doel"},
    {RB_SET, "set|depot|facility|site|station|warehouse|plant|hub|location|standort|lager|werk|menge|entrepot|ensemble|usine|emplacement|"
             "sitio|almacen|deposito|conjunto|planta|ubicacion|sito|magazzino|insieme|sede|impianto|local|armazem|locatie|magazijn|verzameling|vestiging"},
    {RB_ELEMENT, "element|member|cover|town|customer|city|cities|client|market|ort|orte|stadt|stadte|kunde|kunden|gemeinde|ville|commune|couvre|"
                 "elemento|ciudad|ciudade|cliente|pueblo|cubre|citta|comune|elementi|clienti|copre|cidade|cobre|stad|steden|plaats|klant|klanten"},
    {RB_LEFT, "worker|agent|person|employee|crew|driver|staff|resource|team|machine|"
              "mitarbeiter|arbeiter|fahrer|mannschaft|maschine|employe|ouvrier|equipe|chauffeur|personne|travailleur|"
              "trabajador|empleado|equipo|conductor|persona|operario|lavoratore|dipendente|squadra|autista|operaio|"
              "trabalhador|funcionario|empregado|equipa|motorista|pessoa|medewerker|werknemer|ploeg|persoon"},
    {RB_RIGHT, "task|job|shift|slot|role|duty|aufgabe|auftrag|schicht|tatigkeit|tache|poste|mission|tarea|trabajo|turno|puesto|"
               "compito|lavoro|attivita|incarico|mansione|tarefa|trabalho|taak|opdracht|dienst|klus"},
    {RB_NAME, "name|item|label|project|initiative|asset|product|road|bezeichnung|artikel|projekt|produkt|strasse|gegenstand|nom|article|projet|produit|objet|"
              "nombre|articulo|proyecto|producto|objeto|nome|articolo|progetto|prodotto|oggetto|projeto|produto|artigo|naam|voorwerp"},
    {RB_TOTAL, "total|sum|subtotal|grandtotal|σ|summe|gesamt|gesamtsumme|insgesamt|zwischensumme|somme|totaux|soustotal|suma|totale|totali|somma|soma|totaal|subtotaal|som"},
    {RB_NUMBERING, "id|ref|no|nr|n|num|number|index|row|line|nummer|lfdnr|pos|numero|code|zip|postcode|plz|year|jahr"},
    {RB_REMARK, "remark|note|comment|description|bemerkung|bemerkungen|anmerkung|kommentar|remarque|commentaire|nota|comentario|observacione|commento|observacoe|opmerking|opmerkingen"},
};
static const char FILLERS[] =
    "the|of|in|per|at|case|most|unit|travel|trip|driving|transport|shipping|extra|possible|node|place|point|standard|bound|annual|yearly|"
    "im|fall|pro|der|du|d|l|le|la|en|par|cas|trajet|parcours|voyage|plus|el|del|por|caso|viaje|mas|di|il|viaggio|percorrenza|"
    "piu|do|em|viagem|percurso|padrao|estandar|mais|het|geval|meest";
static const char BUDGETS[] =
    "*budget|capacity|limit|available|kapazitat|kapazitaet|obergrenze|verfugbar|capacite|plafond|limite|disponible|"
    "presupuesto|capacidad|capacita|bilancio|orcamento|capacidade|capaciteit|limiet|begroting";
static const char SETTINGS[] =
    "rate|markup|vat|tax|discount|interest|inflation|factor|threshold|deadline|lead|margin|exchange|gamma|choose|pick|version|year|speed|"
    "mwst|*satz|*steuer|rabatt|*kurs|*faktor|jahr|taux|tva|remise|annee|tasa|iva|descuento|tasso|sconto|aliquota|taxa|desconto|btw|korting|koers";
static const char BESIDE_SETTINGS[] =
    "max|maximum|min|minimum|total|time|weight|load|cost|price|spend|sales|fuel|number|order|size|to|for|safety|risk|average";
/* clang-format on */

int rb_rank_of_header(const char *header, rb_role role)
{
    char letters[32];
    int length = 0;
    for (const char *at = header; *at && *at != '(' && *at != '[' && length < (int)sizeof letters; at++)
        if (isalnum((unsigned char)*at))
            letters[length++] = *at;
    return FIRST_WORDS[role] && length && isalpha((unsigned char)*letters)
               ? rb_match((rb_word){letters, length}, FIRST_WORDS[role])
               : -1;
}

static bool is_listed(rb_word word, const char *words)
{
    const char *end = words + strlen(words);
    const size_t length = (size_t)word.length;
    for (const char *at = words; length && (at = memmem(at, (size_t)(end - at), word.start, length)); at++)
        if ((at == words || at[-1] == '|') && (at + length == end || at[length] == '|'))
            return true;
    for (const char *at = words; (at = strchr(at, '*'));) {
        const size_t ending = strcspn(++at, "|");
        if (ending <= length && !memcmp(word.start + length - ending, at, ending))
            return true;
    }
    return false;
}

static bool is_among(rb_word word, const char *words)
{
    const bool may_be_plural = word.length > 3 && word.start[word.length - 1] == 's';
    return is_listed(word, words) ||
           (may_be_plural && is_listed((rb_word){word.start, word.length - 1}, words));
}

/* Its place in WORDS, or their count. A gain is a cost to them. */
static int place_of(rb_word word)
{
    int k = rb_word_is(word, "mins") ? RB_COUNT(WORDS) : 0;
    while (k < RB_COUNT(WORDS) && !is_among(word, WORDS[k].words) &&
           !(WORDS[k].meaning == RB_COST && (is_among(word, SURE_GAINS) || is_among(word, VAGUE_GAINS))))
        k++;
    return k;
}

enum { LONGEST = 200 };
typedef struct {
    char text[LONGEST + 1];
} folded;

static folded fold(rb_pool *pool, const char *text, size_t length)
{
    rb_text words = {.pool = pool};
    folded result = {""};
    strncat(result.text, rb_fold(&words, text, length < LONGEST ? length : LONGEST, RB_UNACCENTED), LONGEST);
    rb_free(pool, words.data);
    return result;
}

static folded joined(folded words)
{
    folded result = {""};
    int length = 0;
    for (const char *at = words.text; *at; at++)
        if (*at != ' ')
            result.text[length++] = *at;
    return result;
}

static bool is_unit(rb_word word)
{
    char name[20] = "";
    memcpy(name, word.start, word.length < (int)sizeof name ? (size_t)word.length : 0);
    return rb_unit_named(name).dimension;
}

static int meaning_of_words(const char *words)
{
    int best = RB_COUNT(WORDS), count = 0;
    bool has_weight = false, has_unit = false;
    for (const char *at = words; *at; count++) {
        const rb_word word = rb_next_word(&at);
        int place = place_of(word);
        const int meaning = place < RB_COUNT(WORDS) ? WORDS[place].meaning : RB_NO_MEANING;
        /* Further on, "de" and "to" only join other words, and "min" is a unit. */
        const bool is_joint = count && word.length <= 3 && (meaning == RB_FROM || meaning == RB_TO);
        if (count && word.length == 1 && !*at && isalpha((unsigned char)*word.start) && !is_unit(word))
            return RB_NO_MEANING; /* "Town A" is a name */
        if (is_joint || (count && rb_word_is(word, "min")) || (meaning == RB_NO_MEANING && is_unit(word)) ||
            rb_word_is(word, FILLERS))
            place = RB_COUNT(WORDS);
        else if (meaning == RB_NO_MEANING)
            return RB_NO_MEANING;
        has_unit |= word.length > 1 && is_unit(word);
        has_weight |= meaning == RB_WEIGHT;
        best = place < best ? place : best;
    }
    if (best == RB_COUNT(WORDS))
        return has_unit ? RB_COST : RB_NO_MEANING;
    if (WORDS[best].meaning == RB_DEVIATION && (has_weight || strstr(words, "gewicht")))
        return RB_WEIGHT_DEVIATION;
    /* The worst case of a weight is none of a cost. */
    return has_weight && WORDS[best].meaning != RB_WEIGHT ? RB_NO_MEANING : WORDS[best].meaning;
}

int rb_meaning_of(rb_pool *pool, const char *header)
{
    const size_t outside = strcspn(header, "([");
    const folded words = fold(pool, header, outside),
                 inside = fold(pool, header + outside, strlen(header + outside));
    const folded whole = joined(words);
    const int place = *whole.text ? place_of(rb_word_of(whole.text)) : RB_COUNT(WORDS);
    int meaning = !strcmp(header, "#") ? RB_NUMBERING : meaning_of_words(words.text);
    if (place < RB_COUNT(WORDS) && meaning == RB_NO_MEANING && !strstr(words.text, "gewicht"))
        meaning = WORDS[place].meaning;
    for (int role = 0; meaning == RB_NO_MEANING && role < RB_ROLES; role++)
        meaning = rb_rank_of_header(header, (rb_role)role) >= 0 ? role : meaning;
    if (meaning == RB_WEIGHT && meaning_of_words(inside.text) == RB_DEVIATION)
        return RB_WEIGHT_DEVIATION;
    /* "cost (worst case)" */
    const int qualifier =
        meaning == RB_COST && strcmp(inside.text, "min") != 0 ? meaning_of_words(inside.text) : RB_NO_MEANING;
    return (qualifier >= RB_WORST && qualifier <= RB_TYPICAL) || qualifier == RB_DEVIATION ? qualifier
                                                                                           : meaning;
}

static bool has_word_among(const char *words, const char *choices)
{
    for (const char *at = words; *at;)
        if (is_among(rb_next_word(&at), choices))
            return true;
    return false;
}

static bool has_word_for_costs(const char *words)
{
    int k = 0;
    while (WORDS[k].meaning != RB_COST)
        k++;
    return has_word_among(words, WORDS[k].words);
}

bool rb_is_header_of_gains(rb_pool *pool, const char *header)
{
    const folded words = fold(pool, header, strcspn(header, "(["));
    if (rb_rank_of_header(header, RB_COST) >= 0)
        return rb_rank_of_header(header, RB_COST) >= rb_rank_of_header("value", RB_COST);
    return (has_word_among(words.text, SURE_GAINS) || has_word_among(words.text, VAGUE_GAINS)) &&
           !has_word_for_costs(words.text);
}

bool rb_speaks_of_spending(rb_pool *pool, const char *header)
{
    const folded words = fold(pool, header, strlen(header));
    return has_word_for_costs(words.text) || strstr(words.text, "cost") || strstr(words.text, "kosten") ||
           has_word_among(words.text, "overrun|depassement|surcout|overschrijding");
}

bool rb_speaks_of_gains(rb_pool *pool, const char *title)
{
    const folded words = fold(pool, title, strlen(title));
    return has_word_among(words.text, SURE_GAINS) && !has_word_for_costs(words.text);
}

bool rb_starts_with_total(rb_pool *pool, const char *label)
{
    const folded words = fold(pool, label, strlen(label));
    const char *at = words.text;
    rb_word first = rb_next_word(&at);
    first = rb_word_is(first, "grand|sub|sous|gran") ? rb_next_word(&at) : first;
    const int place = first.length ? place_of(first) : RB_COUNT(WORDS);
    return place < RB_COUNT(WORDS) && WORDS[place].meaning == RB_TOTAL;
}

bool rb_header_is(rb_pool *pool, const char *header, const char *choices)
{
    const folded words = joined(fold(pool, header, strcspn(header, "([")));
    return is_among(rb_word_of(words.text), choices);
}

bool rb_header_has(rb_pool *pool, const char *header, const char *choices)
{
    const folded words = fold(pool, header, strlen(header));
    return has_word_among(words.text, choices);
}

rb_setting_share rb_names_setting(rb_pool *pool, const char *label)
{
    const folded words = fold(pool, label, strcspn(label, "(["));
    int own = strchr(label, '/') && has_word_among(words.text, "km|mi|mile"), others = 0, count = 0;
    for (const char *at = words.text; *at; count++) {
        const rb_word word = rb_next_word(&at);
        if (is_among(word, BUDGETS) || is_among(word, SETTINGS) || (*at && rb_word_is(word, "max|maximum")) ||
            (count && rb_word_is(word, "per|pro|par|por")))
            own++;
        else
            others += !is_among(word, BESIDE_SETTINGS) && !rb_word_is(word, FILLERS) && !is_unit(word) &&
                      !(word.length == 4 && *word.start == '2');
    }
    const bool has_sign =
        *label && strchr(":=", label[strlen(label) - 1]) && !rb_starts_with_total(pool, label);
    return own && !others ? RB_WHOLLY_SETTING : own || has_sign ? RB_PARTLY_SETTING : RB_NO_SETTING;
}

bool rb_names_budget(rb_pool *pool, const char *label)
{
    return (rb_header_has(pool, label, BUDGETS) && rb_names_setting(pool, label) == RB_WHOLLY_SETTING) ||
           rb_header_is(pool, label,
                        "maxweight|maximumweight|maxload|maximumload|maxcost|maxspend|maximumspend");
}

bool rb_is_sentence(const char *text)
{
    int spaces = 0;
    for (const char *at = text; *at; at++)
        spaces += *at == ' ';
    return spaces >= 3 || strstr(text, ": ") || (*text && strchr("*#(", *text));
}

bool rb_may_name_a_job(const char *label)
{
    return rb_is_one_of(
        label, "setup|set-up|set up|build|building|construction|open|opening|rent|investment|production|"
               "stock|order|orders|time|effort|load|spread");
}

bool rb_is_infinity(const char *text)
{
    return rb_is_one_of(text + (*text == '+'), "inf|infinity|∞");
}

bool rb_is_bar(const char *text)
{
    if (isdigit((unsigned char)*text))
        return false;
    return !*text || rb_is_dash(text) || rb_is_infinity(text + (*text == '-')) ||
           rb_is_one_of(text, "x|×|✗|✘|n/a|na|n.a.|none|no|/");
}

bool rb_is_tick(const char *text)
{
    return rb_is_one_of(text, "1|x|×|✓|✔|✔\ufe0f|☑|☒|✅|√|•|●|*") ||
           rb_is_one_of(text,
                        "v|y|yes|true|ok|j|ja|wahr|oui|vrai|si|sí|sì|verdadero|vero|sim|verdadeiro|waar");
}

bool rb_is_no_tick(const char *text)
{
    return !*text || rb_is_dash(text) ||
           rb_is_one_of(text, "0|☐|✗|✘|❌|n|no|false|nein|falsch|non|faux|falso|não|nao|nee|onwaar");
}

bool rb_is_entry(const char *text)
{
    return rb_is_bar(text) || rb_is_tick(text) || rb_is_no_tick(text) || rb_looks_like_quantity(text);
}
