"""The page's style sheet: the look of the readouts, and where the panels go on a narrow screen.

The browser picks the layout, so each visitor gets the one that fits their own window.

    wide              narrow, upright     narrow, on its side     a phone
    model|arm|panel      a  r  m             arm | panel            arm
                       model | panel         arm | model           panel
"""

STYLE = """<style>
.capax { margin: 0 0.75em 0.6em; font-size: 0.8em; overflow-wrap: anywhere }
.capax h4 { margin: 0.7em 0 0.2em }
.capax table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums }
.capax th, .capax td { padding: 0.1em 0.35em; text-align: right; white-space: nowrap }
.capax th { border-bottom: 1px solid #8886; color: #777; font-weight: 500 }
.capax b { color: #d9650a }
.capax p { margin: 0.3em 0 0; color: #777 }
.capax-note { min-height: 1.55em; color: #555 }
.capax-problem { color: #c92a2a }
/* The docked Model panel has one tab, so it needs no strip of tabs and no second grip. */
[data-dock-leaf] :is([data-dock-griphandle], [data-dock-strip]:has([data-dock-tab])) {
  display: none !important
}

/* While both panels are docked, they and the 3D view (the first child) become a grid. */
@media (max-width: 1199px) {
  [data-dock-root]:has(> [data-dock-region=left]):has(> [data-dock-region=right]) {
    display: grid;
    grid-template: "arm right" minmax(0, 3fr) "arm left" minmax(0, 2fr) / minmax(0, 1fr) 350px;
    @media (orientation: portrait) {
      grid-template: "arm arm" minmax(0, 1fr) "left right" 45% / minmax(0, 9fr) minmax(0, 10fr);
    }
    & > :first-child, & > [data-dock-region] {
      position: relative !important; inset: 0 !important; width: auto !important
    }
    & > :first-child { grid-area: arm }
    & > [data-dock-region] { box-shadow: 0 0 0 1px #8885 }
    & > [data-dock-region] :has([data-dock-leaf]) { width: 100% !important }
    & > [data-dock-region=left] { grid-area: left }
    & > [data-dock-region=right] { grid-area: right }
    /* Neither their shadows nor the grips that would resize or fold them apply. */
    & > :has(+ [data-dock-region]):empty, & > [data-dock-region] > :not(:has([data-dock-leaf])) {
      display: none !important
    }
  }
}
/* On a phone viser has one sheet. It goes below the 3D view, and not over it. */
@media (max-width: 36em) {
  div:has(> div > div > [data-dock-root]) {
    flex-direction: column;
    & > :has([data-dock-root]) { height: 0 !important }
    & > :has([data-dock-root]) ~ div {
      position: relative !important; max-height: 50dvh !important; flex: none;
      &, & [style*="width: 20em"] { width: 100% !important }
    }
  }
}
</style>"""
