"""The usual names of the columns of a lab's lists, in English, German, French and Spanish."""

from collections.abc import Callable, Collection, Mapping, Sequence

from .headings import Meaning, Vocabulary

_NO = "(?: ?(?:number|num|no|nr|n|#|nummer|id))"
_NO_OF = "(?:(?:numero|num|no|nr|n|nº) (?:de |d |du |del )?)"
_UNCERTAINTY = "(?:uncertainty|uncert|unc)"
_CAL = "(?:calibration|calib|cal)"
_ITEM = "(?:instrument|equipment|equip|gage|gauge|item|tool|device|asset)"
# How the heading of a column of units begins, where it serves one figure.
UNIT_OF = {
    "range": "range|capacity",
    "tolerance": "tolerance|tol|accuracy",
    "resolution": "resolution|res|readability",
    "uncertainty": "uncertainty|unc",
}
# How a heading begins that gives a master's size, though no field takes it.
NOMINAL = r"(?:nominal|nom (?:val|size)|nenn|size\b|range\b|capacity|length|mass\b|(?:valeur|valor) nominal)"
_INTERVAL = (
    f"(?:{_CAL} |recall )?(?:interval|intvl|cycle)|{_CAL} (?:frequency|freq|period|int)"
    "|(?:kalibrier|pruf)?intervall|periodicite|intervalle|intervalo|periodicidad|frecuencia de calibracion"
)
_SHARED = {
    "maker": Meaning(
        "Maker",
        "(?:maker?|manufacturer|manuf|mfr|mfg|mfgr|brand|oem)(?: name)?|hersteller|fabrikat|marke|fabricant|marque"
        "|constructeur|fabricante|marca",
    ),
    "serial": Meaning(
        "Serial",
        f"(?:mfr |mfg |manufacturer |{_ITEM} )?(?:(?:serial|ser){_NO}?|s n|sn)|s no|(?:serien|ser|fabrik|werk){_NO}"
        f"|{_NO_OF}?serie|n s",
    ),
    "material": Meaning("Material", "material|werkstoff|materiau|matiere"),
    "tolerance": Meaning(
        "Tolerance",
        "tolerance|tol|accuracy|mpe|toleranz|genauigkeit|fehlergrenze|exactitude|emt|tolerancia|exactitud",
    ),
    "unit": Meaning(
        "Unit of bare figures",
        f"(?:(?:{'|'.join(UNIT_OF.values())}) )?(?:units?|uom)(?: of meas(?:ure|urement)?)?"
        "|einheit|unite|unidad(?:es)?",
    ),
}
_LAST = {
    "notes": Meaning(
        "Notes",
        "notes?|comments?|remarks?|bemerkung(?:en)?|notiz(?:en)?|kommentar|remarques?|commentaires?|observations?|notas?"
        "|observaciones|comentarios?",
    ),
    "retired": Meaning("Retired", "retired"),
}
_DUE = Meaning(
    "Due on",
    f"(?:next |date )?(?:{_CAL} )?due(?: on| date| dt)?|next {_CAL}(?: date)?|recal(?:l|ibration)?(?: due)? date"
    "|expires?|expiry(?: date)?|fallig(?: am|keit|keitsdatum)?|nachste (?:kalibrierung|prufung)|(?:date d )?echeance"
    "|prochain etalonnage|prochaine verification|(?:fecha de )?(?:proxima calibracion|vencimiento)",
)
_CALIBRATED = (
    f"(?:last |date )?calibrated(?: on| date)?|(?:last )?{_CAL} (?:date|dt)|(?:date (?:of )?)?last {_CAL}"
    f"|date of {_CAL}|kalibrierdatum|kalibriert am|letzte (?:kalibrierung|prufung)|date d etalonnage"
    "|(?:date du )?dernier etalonnage|fecha de calibracion|ultima calibracion"
)
_ASSET = (
    f"asset|id|tag|(?:{_ITEM}|control|ctrl|inventory|inv|tag|id|property)(?:{_NO}| tag)"
    f"|(?:inventar|inv|prufmittel|pm|ident|gerate|anlagen){_NO}|{_NO_OF}(?:inventaire|identification|inventario|activo)"
    "|identifiant|identificacion"
)
_DESCRIPTION = "description|descr?|name|bezeichnung|benennung|beschreibung|designation|nom|descripcion|nombre"
FIGURES = ("range_from", "range_to", "resolution", "tolerance", "value", "uncertainty", "deviation", "drift")


def _of_a_list(
    noun: str,
    meanings: Mapping[str, Meaning],
    is_enough: Callable[[Collection[str]], bool],
    needs: str,
    own: Sequence[str],
) -> Vocabulary:
    with_units = (*FIGURES, "range", "unit")
    return Vocabulary(noun, meanings, is_enough, needs, with_units=with_units, makes_a_row=own, repeatable=meanings)


CUSTOMERS = _of_a_list(
    "customers",
    {
        "name": Meaning(
            "Name",
            "(?:customer |cust |company |client )?name|customer|company|client|organi[sz]ation|kunde|kundenname|firma"
            "|nom(?: du client)?|societe|raison sociale|cliente|empresa|nombre",
        ),
        "contact": Meaning("Contact", "contact(?: name| person)?|attention|attn|ansprechpartner|kontakt|contacto"),
        "address": Meaning(
            "Address", "(?:postal |street )?(?:address|addr)(?: line)? ?[123]?|adresse|anschrift|direccion"
        ),
        "agreed_due_dates": Meaning("Has agreed to due dates", "(?:has )?agreed(?: to)? due dates?|due dates? agreed"),
        **_LAST,
    },
    lambda found: "name" in found,
    "one such as Name",
    ("name",),
)
INSTRUMENTS = _of_a_list(
    "instruments",
    {
        "kind": Meaning(
            "Kind",
            f"kind|(?:{_ITEM} )?(?:type|{_DESCRIPTION})|instrument|equipment|item|device|nomenclature"
            "|gerat|gerateart|(?:pruf|mess)mittel(?:bezeichnung)?|art|appareil|equipement|instrumento|equipo|tipo",
        ),
        "model": Meaning("Model", f"(?:model|mdl|mod|part){_NO}?|p n|modell|typ|modele|modelo"),
        "owner": Meaning(
            "Owner",
            "owner|(?:customer|cust|client|company)(?: name)?|kunde|eigentumer|proprietaire|cliente|propietario",
        ),
        "range_from": Meaning("Range from", "(?:range )?(?:from|min|minimum|start|low)|(?:min|low) range|von|desde"),
        "range_to": Meaning("Range to", "(?:range )?(?:to|max|maximum|end|high)|(?:max|high) range|capacity|bis|hasta"),
        "range": Meaning(
            "Range, both ends",
            "(?:measuring |measurement |meas |size |operating )?range(?: size)?|(?:mess)?bereich"
            "|(?:etendue|plage)(?: de mesure)?|(?:rango|alcance)(?: de medida| de medicion)?",
        ),
        "resolution": Meaning(
            "Resolution", "resolution|res|graduation|readability|least count|auflosung|(?:skalen)?teilung|resolucion"
        ),
        **_SHARED,
        "asset": Meaning("Asset number", _ASSET),
        "interval_months": Meaning(
            "Interval in months",
            f"(?:{_INTERVAL})(?: in| en)?(?: months?| mos?| years?| weeks| days| monaten?| mois| meses)?",
        ),
        "interval_unit": Meaning("Unit of the interval", f"(?:{_INTERVAL}|frequency|freq) (?:units?|uom)"),
        "last_calibrated_on": Meaning("Last calibrated on", _CALIBRATED),
        "due_on": _DUE,
        **_LAST,
    },
    lambda found: "kind" in found and ("serial" in found or "asset" in found),
    "Kind, and Serial or Asset number",
    ("serial", "asset"),
)
MASTERS = _of_a_list(
    "masters",
    {
        "code": Meaning("Identifier", f"identifier|code|codigo|kennung|(?:master|standard){_NO}|{_ASSET}"),
        "name": Meaning("Name", f"(?:{_ITEM} )?(?:{_DESCRIPTION})|master|standard|normal|etalon|patron"),
        **_SHARED,
        "out_of_tolerance_on": Meaning("Found out of tolerance on", "found out of tolerance on"),
        "certificate_number": Meaning(
            "Certificate number",
            f"(?:{_CAL} )?(?:certificate|cert|report){_NO}?|(?:kalibrierschein|zertifikats?){_NO}?"
            f"|{_NO_OF}?certifica(?:t|do)",
        ),
        "calibrated_by": Meaning(
            "Calibrated by",
            f"(?:calibrated|{_CAL}) by|{_CAL} (?:lab|laboratory|provider|vendor|source)|kalibrierlabor"
            "|kalibriert (?:von|durch)|etalonne par|laboratoire|calibrado por|laboratorio",
        ),
        "calibrated_on": Meaning("Calibrated on", f"{_CALIBRATED}|date|datum|fecha"),
        "due_on": _DUE,
        "grade": Meaning("Grade", "grade|class|klasse|classe|clase|grado"),
        "k": Meaning(
            "Coverage factor k",
            "k|k factor|coverage(?: factor)?(?: k)?|erweiterungsfaktor|facteur d elargissement|factor de cobertura",
        ),
        "confidence": Meaning("Confidence", "confidence(?: level)?|level of confidence|coverage probability"),
        "dof": Meaning("Degrees of freedom", "degrees of freedom|dof|freiheitsgrade"),
        "value": Meaning("Calibrated value", "(?:calibrated |certified )?value|(?:ist)?wert|valeur|valor"),
        "uncertainty": Meaning(
            "Expanded uncertainty U",
            f"u|(?:expanded |exp |standard |std )?(?:measurement )?{_UNCERTAINTY}(?: u)?"
            "|(?:erweiterte |standard)?(?:mess)?unsicherheit|incertitude(?: elargie| type)?"
            "|incertidumbre(?: expandida| tipica)?",
        ),
        "deviation": Meaning("Deviation", "deviation|abweichung|ecart|desviacion"),
        "drift": Meaning("Drift", "drift|derive|deriva"),
        "specs": Meaning("Spec lines", "spec lines"),
        **_LAST,
    },
    lambda found: "code" in found and "name" in found,
    "Identifier and Name",
    ("code", "certificate_number"),
)


def template(vocabulary: Vocabulary) -> list[list[str]]:
    left_out = ("unit", "interval_unit", "range", "confidence", "retired", "out_of_tolerance_on", "specs")
    return [[meaning.label for name, meaning in vocabulary.meanings.items() if name not in left_out]]
