"""Every sentence of a worked solution, in the French of robotics courses."""

PHRASES = {
    "title": "{name}~: corrigé",
    "decimal_mark": ",",
    "or": " ou ",
    "yes": "oui",
    "no": "non",
    "tool": "outil",
    # The table
    "table": "Paramètres de Denavit-Hartenberg",
    "standard": (
        "Le tableau suit la convention standard~: l'articulation de la ligne $i$ a pour axe "
        "{axis}. Chaque ligne fait passer d'un repère au suivant~:"
    ),
    "modified": (
        "Le tableau suit la convention modifiée~: l'articulation de la ligne $i$ a pour axe "
        "{axis}. Chaque ligne fait passer d'un repère au suivant~:"
    ),
    "khalil": (
        "Le tableau suit la convention de Khalil-Kleinfinger~: l'articulation $j$ a pour axe "
        "{axis}, et $sigma_j$ vaut 0 si elle est rotoïde, 1 si elle est prismatique et 2 pour un "
        "repère fixe. Chaque ligne fait passer d'un repère au suivant~:"
    ),
    "rounded": (
        "Les angles proches d'un multiple de {right} sont arrondis, et les très petites longueurs "
        "négligées. L'écart sur l'outil atteint environ {error} et {angle}."
    ),
    "constants": "Les constantes valent~:",
    "joints": "Les variables articulaires sont~:",
    "R": "{q}~: {name}, articulation rotoïde (pivot)",
    "P": "{q}~: {name}, articulation prismatique (glissière)",
    "range": ", de {lower} à {upper}",
    "meanings": (
        "Chaque paramètre relie deux axes. Distances et angles sont algébriques, et les angles "
        "sont comptés dans le sens direct."
    ),
    "parameter": "Paramètre",
    "value": "Valeur",
    "meaning": "Définition",
    "angle": "angle de {start} à {end}, mesuré autour de {axis}",
    "distance": "distance de {start} à {end}, mesurée le long de {axis}",
    # Forward kinematics
    "notation": "Notations",
    "short_notation": (
        "On abrège les cosinus et les sinus, et l'on regroupe les rotations d'axes parallèles~:"
    ),
    "elementary": "Matrices de passage élémentaires",
    "one_per_row": "Chaque ligne du tableau donne une matrice de transformation homogène~:",
    "forward": "Modèle géométrique direct (MGD)",
    "product": (
        "La matrice globale est leur produit. Ses colonnes $n$, $o$ et $a$ sont les axes {x}, {y} "
        "et {z} du dernier repère, et $P$ est son origine, le tout exprimé dans le repère 0~:"
    ),
    "with": "Pour alléger l'écriture, on pose~:",
    "then": "Il vient~:",
    "columns": "Les colonnes de la matrice sont~:",
    "ends": "La situation de l'outil dans le repère de base du robot est~:",
    # Inverse kinematics
    "inverse": "Modèle géométrique inverse (MGI)",
    "no_inverse": (
        "Ce bras n'appartient à aucune des familles résolues ici à la main~: base tournante suivie "
        "d'axes parallèles, poignet rotule sur un porteur simple, bras plan ou SCARA. La commande "
        "{command} en calcule les solutions."
    ),
    "no_steps": (
        "La commande {command} dispose d'une solution analytique pour ce bras, mais son tableau ne "
        "se prête pas au calcul à la main. Il y faut une architecture usuelle, des axes "
        "exactement parallèles ou concourants, et au plus une ligne qui incline l'axe d'une "
        "articulation à la suivante."
    ),
    "goal": (
        "On se donne maintenant $n$, $o$, $a$ et $P$, et l'on cherche les variables articulaires. "
        "Une flèche signale chaque grandeur à calculer, dans l'ordre du calcul."
    ),
    "undo_ends": "Si l'on connaît la situation $T$ de l'outil, on calcule d'abord {product}.",
    "step": "Étape {number}. ",
    "wrist_centre": (
        "Les trois derniers axes concourent au centre du poignet $W$, dont la position ne dépend "
        "que des trois articulations du porteur~:"
    ),
    "origin_at_wrist": (
        "Les trois derniers axes concourent en $P$, centre du poignet. Le problème se découple~: "
        "$P$ donne les trois articulations du porteur, puis l'orientation donne celles du poignet."
    ),
    "last_axes_meet": (
        "Les deux dernières articulations laissent fixe le point $W$ où leurs axes se coupent~:"
    ),
    "roll_axis_point": (
        "La dernière articulation laisse fixe le point $W$ de son axe le plus proche de l'outil~:"
    ),
    "tool_point": "Le point à placer est l'origine $W$ de l'outil~:",
    "slide": "L'une des coordonnées de {point} ne dépend que de la translation {q}~:",
    "turn": (
        "Les articulations suivantes déplacent {point} dans un plan que {q} fait tourner. Soit "
        "{rho} sa distance algébrique à l'axe~: le point est devant ou derrière, donc {sign} vaut "
        "+1 ou -1. S'il est sur l'axe, sa position laisse {q} indéterminé."
    ),
    "turn_offset": (
        "Les articulations suivantes déplacent {point} dans un plan que {q} fait tourner, et qui "
        "est décalé de l'axe. Soit {rho} son abscisse dans ce plan. La somme des carrés la donne "
        "au signe près, et {sign} vaut +1 ou -1. Si le terme sous la racine est négatif, le point "
        "est hors d'atteinte."
    ),
    "one_link": (
        "Dans le plan perpendiculaire à son axe, seul {q} déplace {point}, qui décrit un cercle~:"
    ),
    "two_links": (
        "Dans le plan perpendiculaire à leurs axes, les articulations {first} et {second} forment "
        "un bras à deux segments~:"
    ),
    "elbow": (
        "En élevant au carré et en sommant, il ne reste que {q} (théorème d'Al-Kashi). Le coude "
        "est haut ou bas, donc {sign} vaut +1 ou -1. Si un sinus ou un cosinus dépasse 1 en valeur "
        "absolue, le point est hors d'atteinte."
    ),
    "shoulder": (
        "Les deux mêmes équations forment alors un système linéaire dont les inconnues sont le "
        "cosinus et le sinus de {q}~:"
    ),
    "sum": (
        "L'orientation donne {q}, la rotation totale autour des axes parallèles. Si seule la "
        "position est imposée, on choisit {q} librement."
    ),
    "orientation": "On obtient {q} en identifiant deux termes de l'orientation~:",
    "step_back": (
        "La direction du dernier segment est connue. En le remontant depuis {point}, on obtient la "
        "position de l'axe {axis} dans le plan~:"
    ),
    "difference": "On déduit {q} de la rotation totale~:",
    "wrist": (
        "En prémultipliant l'orientation par la transposée de la rotation déjà connue, on isole "
        "celle que doivent fournir l'articulation {axis} et les suivantes. Ses colonnes sont $F$, "
        "$G$ et $H$~:"
    ),
    "wrist_turn": (
        "La dernière colonne donne {q}. Le poignet peut être retourné, donc {sign} vaut +1 ou -1. "
        "Si {rho} est nul, le poignet est singulier~: on choisit {q} librement, et la dernière "
        "articulation compense."
    ),
    "wrist_turn_offset": (
        "La dernière colonne donne {q} de deux façons, et {sign} vaut +1 ou -1. Les axes du "
        "poignet ne sont pas perpendiculaires~: si le terme sous la racine est négatif, "
        "l'orientation est inaccessible."
    ),
    "count": (
        "Le choix des signes donne jusqu'à {count} solutions, définies à un nombre entier de tours "
        "près. "
    ),
    "few_joints": (
        "Avec moins de six articulations, toutes les situations ne sont pas accessibles~: il faut "
        "vérifier chaque solution par le MGD. "
    ),
    "keep": "On ne retient que les solutions qui respectent les butées articulaires.",
    "example": "Application numérique~: pour {q}, le MGD donne~:",
    "example_solutions": "À partir de cette matrice, les formules donnent~:",
    "other_signs": "Aucun autre choix de signes n'atteint cette situation.",
    "within_limits": "Dans les butées",
    # Velocities
    "jacobian": "Matrice jacobienne et modèle cinématique direct (MCD)",
    "origin": "l'origine du dernier repère",
    "tool_origin": "l'origine de l'outil",
    "velocities": (
        "La jacobienne $J$ donne, à partir des vitesses articulaires, la vitesse $V$ de {point} et "
        "la vitesse angulaire $omega$, exprimées dans le repère 0. Une articulation rotoïde d'axe "
        "$z$ a pour colonne {revolute}, où {lever} va de cet axe au point considéré. Une "
        "articulation prismatique a pour colonne {prismatic}."
    ),
    "at_tool": "La vitesse de l'origine de l'outil est {velocity}.",
    "in_base": (
        "Pour passer dans le repère de base, on multiplie $V$ et $omega$ par la rotation de {base}."
    ),
    "singularities": "Configurations singulières",
    "redundant": (
        "Le bras est redondant~: $J$ n'a pas de déterminant. Une configuration est singulière "
        "lorsque le rang de $J$ diminue~; la commande {command} le calcule."
    ),
    "degenerate": (
        "Les articulations ne sont jamais indépendantes~: toute configuration est singulière."
    ),
    "square": "Lorsque le déterminant de $J$ s'annule, l'outil perd une direction de mouvement~:",
    "roll_aside": (
        "La dernière articulation ne déplace pas l'origine de l'outil~: on écarte sa colonne."
    ),
    "minor": (
        "On conserve les lignes {rows}, exprimées dans le repère {frame}. On peut imposer ces "
        "vitesses tant que le déterminant suivant n'est pas nul~:"
    ),
    "no_factors": (
        "Le déterminant ne se décompose pas en facteurs simples. La commande {command} donne le "
        "rang de $J$ dans toute configuration."
    ),
    "long_factor": (
        "Le facteur $Delta$ n'a pas d'expression simple, et peut s'annuler dans d'autres "
        "configurations."
    ),
    "never_zero": "Il ne s'annule jamais.",
    "zero_when": "Il s'annule dans les cas suivants~:",
    "that_is": ", soit {values}",
    "at_shoulder": (
        ". Singularité d'épaule~: la rotation de la base ne fait plus sortir le poignet ou l'outil "
        "du plan du bras"
    ),
    "at_elbow": ". Singularité de coude~: le bras est tendu ou replié",
    "at_wrist": (
        ". Singularité de poignet~: les axes du poignet sont coplanaires, et une rotation est "
        "perdue"
    ),
}
