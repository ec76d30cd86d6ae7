"""The CAPAX-5R's table, in the many ways that people write one."""

import re

TITLE = "Standard DH table\n"
CSV = f"""{TITLE}\
i,theta,d (mm),a (mm),alpha
1,q1,100,0,90
2,q2,0,105,180
3,q3 - 90,0,98,0
4,q4,0,0,90
5,q5,150,0,0
"""
BARE = "theta,d,a,alpha\n0,100,0,90\n0,0,105,180\n-90,0,98,0\n0,0,0,90\n0,150,0,0\n"

TABLES = {
    "csv": CSV,
    "french spreadsheet": """\
sep=;
Paramètres de Denavit-Hartenberg (convention classique);;;;;;
;;;;;;
;N°;Alpha (°);a (cm);;Thêta (°);d (cm);Remarque
;1;90;0;;q1;10;socle
;2;180;10,5;;q2;0;"épaule; à vérifier"
;;;;;;;
;3;0;9,8;;q3-90;0;
;4;90;0;;q4;0;
;5;0;0;;q5;15;
;Mesuré le 12/03, à 1 mm près;;;;;
""",
    "units in a second header line": CSV.replace(
        "d (mm),a (mm),alpha", "d,a,alpha\n,(deg),[mm],mm,°"
    ),
    "units in the cells": f"""{TITLE}\
th;d;a;al
q1;10 cm;0;90°
q2;0;105mm;pi
q3-90°;0;0.098;0
q4;0;0;90 deg
q5;15cm;0;0
""",
    "units in a note": CSV.replace(" (mm)", "") + "\nAll lengths are in mm, angles in degrees.\n",
    "units in a line above": "units: mm, deg\n" + CSV.replace(" (mm)", ""),
    "quoted headings over two lines": CSV.replace("d (mm),a (mm)", '"d\n(mm)","a\n(mm)"'),
    "headings in words": CSV.replace(
        "i,theta,d (mm),a (mm),alpha",
        "Joint,Joint angle θ,Link offset (mm),Link length a in mm,Twist",
    ),
    "headings from a program": CSV.replace(
        "i,theta,d (mm),a (mm),alpha", "# joint,theta_deg,d_mm,a_mm,alpha_deg"
    ),
    "columns listed in the title and the notes": (
        f"Parameters (theta, d, a, alpha)\n{CSV.replace(',', '  ')}\nOrder: theta, d, a, alpha\n"
    ),
    "a row of totals": CSV + "Total,0,250,203,360\n",
    "a spreadsheet's error in the index": CSV.replace("3,q3", "#REF!,q3"),
    "greek capitals": CSV.replace("theta", "ΘI").replace("alpha", "ΑI"),
    "a terminal's colours": CSV.replace("q2", "\x1b[32mq2\x1b[0m"),
    "r for a": CSV.replace("a (mm)", "r (mm)"),
    "q for theta": CSV.replace("theta", "q_i"),
    "other columns": CSV.replace("alpha", "alpha,mass (kg)").replace("0\n", "0,0.2\n"),
    "comments and section titles": CSV.replace("4,q4", "# 4,q4,0,0,-90\nWrist\n4,q4"),
    "an offset column": f"""{TITLE}\
theta,d,a,alpha,offset
q1,.1,0,90,0
q2,0,.105,180,0
q3,0,.098,0,-90
q4,0,0,90,0
q5,.15,0,0,0
""",
    "tabs that line up": f"""{TITLE}\
theta\t\td\ta\talpha
q1\t\t0.1\t0\t90
q2\t\t0\t0.105\t180
q3 - 90.00\t0\t0.098\t0
q4\t\t0\t0\t90
q5\t\t0.15\t0\t0
""",
    "khalil's letters": """\
j\tσj\tαj\tdj\tθj\trj
1\t0\t0\t0\tθ1\t0,1
2\t0\tπ/2\t0\tθ2\t0
3\t0\tπ\t0,105\tθ3−π/2\t0
4\t0\t0\t0,098\tθ4\t0
5\t0\tπ/2\t0\tθ5\t0,15
""",
    "one joint a column": """\
j;1;2;3;4;5
sigma;0;0;0;0;0
alpha;0;90;180;0;90
d (mm);0;0;105;98;0
theta;q1;q2;q3-90;q4;q5
r (mm);100;0;0;0;150
""",
    "aligned text": """\
My arm (standard DH)
====================
Joint   theta      d (mm)      a (mm)   alpha   Note
-----   -----      ------      ------   -----   ----
1       θ1*        L01 + L12   0        90      the base turns
2       θ2*        0           L23      180
3       θ3* - 90   0           98       -       elbow
4       θ4*        0           0        90
5       θ5*        150         0        0

where L01 = 60, L12 = 4 cm (measured) and L23 = 105. At rest θ1 = 90.
Page 1
""",
    "pasted from a pdf": """\
Table 2: DH parameters
i 𝛼𝑖−1 (°) 𝑎𝑖−1 (mm) 𝑑𝑖 (mm) 𝜃𝑖
Joint 1 0 0 100 𝜃1
2 90 0 0 𝜃2
3 180 105 0 𝜃3 − 90°
4 0 98 0 𝜃4
5 90 0 150 𝜃5
""",
    "drawn with boxes": """\
DH convention: standard
┌──────────┬──────┬───────┬────────┐
│    θj    │  dj  │  aj   │   ⍺j   │
├──────────┼──────┼───────┼────────┤
│ q1       │  0.1 │     0 │  90.0° │
│ q2       │    0 │ 0.105 │ 180.0° │
│ q3 - 90° │    0 │ 0.098 │   0.0° │
│ q4       │    0 │     0 │  90.0° │
│ q5       │ 0.15 │     0 │   0.0° │
└──────────┴──────┴───────┴────────┘
""",
    "markdown": r"""
# Lab 2

We used standard servos; see the table.

| **Link** | $\alpha_{i-1}$ | $a_{i-1}$ [mm] | $d_i$ [mm] | $\theta_i$ |
|:--|--:|--:|--:|:-:|
| 1 | 0 | 0 | $d_1 = 100$ | $\theta_1$ |
| 2 | $\frac{\pi}{2}$ | 0 | 0 | $\theta_2$ |
| 3 | $\pi$ | $L_{2}$ | 0 | $-\pi/2 + \theta_3$ |
| 4 | 0 | $L_3$ | 0 | $\theta_4$ |
| 5 | $90^\circ$ | 0 | 0 | $\theta_5$ |
| tool | 0 | 0 | reach | 0 |

| Length | Value | Unit |
|---|---|---|
| $L_2$ | 10.5 | cm |
| $L_3$ | 98 | mm |

- reach: 150
""",
    "latex": r"""
\begin{table}[h]\centering
\begin{tabular}{|c|c|c|c|p{2cm}|} \hline
  $i$ & $\theta_i$ & $d_i$ (\si{\milli\metre}) & $a_i$ (mm) &
    \multicolumn{1}{c}{\textbf{$\alpha_i$}} \\ \hline\hline
  1 & $q_1$ & $L_1$ & 0 & $90^\circ$ \\ % was: 1 & 2 & 3
  2 & $q_2$ & 0 & 105 & $\pi$ \\[2pt] 3 & $q_3 - \frac{\pi}{2}$ &
      0 & 98 & 0 \\ \midrule
  4 & $q_4$ & 0 & 0 & $\pi/2$ \\
  5 & $q_5$ & 150 & 0 & 0
\end{tabular}
\caption{Standard DH parameters, with $L_1 = 100$\,mm}
\end{table}
""",
    "symoro": """\
(* Robotname = 'CAPAX' *)
NL = 5
Type = 0 (* Simple *)
(* Geometric parameters *)
Ant = {0,1,2,3,4}
Sigma = {0,0,0,0,0}
B = {0,0,0,0,0}
d = {0,0,0.105,
     0.098,0}
R = {0.06,0,0,0,0.15}
gamma = {0,0,0,0,0}
Alpha = {0,Pi/2,Pi,0,Pi/2}
Theta = {t1,th2,t3-Pi/2,wrist,t5}
XX = {XX1,XX2,XX3,XX4,XX5}
Z = {1,0,0,0, 0,1,0,0, 0,0,1,0.04, 0,0,0,1}
""",
}


_ENGLISH = """
    the and or of is are not no has have needs must should cannot be to for with this that it its an
    from by row line column value values give write choose mean limit than more joint link file
    length unit expected unknown missing read only which there found nothing list number deg
"""


def english_in(message: str) -> list[str]:
    """Return the English words of a message, outside quotations, code and options."""
    prose = re.sub(
        r"«.*?»|`.*?`|<.*?>|\{.*\}|--?[a-z][\w-]*|\S+[_/]\S+|\bdeg\b(?=[ ).,])", " ", message
    )
    return [word for word in re.findall(r"[^\W\d_]+", prose) if word.lower() in _ENGLISH.split()]
