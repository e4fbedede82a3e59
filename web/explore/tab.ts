// Explore: methods race over a landscape.
import { Chart } from '../../src/report/plots/chart.js';
import { byId } from '../../src/report/plots/dom.js';
import { clearMistake, fillForm, onEdit, readForm, showMistake } from '../shared/forms.js';
import { solve } from '../shared/solver.js';
import { recall, remember } from '../shared/storage.js';
import { MapView } from './map.js';
import { MethodPicker } from './picker.js';
import { Player } from './player.js';
import { type ExploreForm, type Preset, PRESETS } from './presets.js';
import type { Race } from './race.js';
import { convergencePlot, lengthOf, standingRows } from './standings.js';
import type { MethodInfo } from '../../src/index.js';

type Setup = Pick<Preset, 'form' | 'start' | 'methods'>;

const OWN = {
  name: 'Your own formula',
  about: 'Use x, y, + - * / ^, and functions such as sin, exp and abs.',
};

export async function openExplore(panel: HTMLElement): Promise<void> {
  new Explore(panel, await solve('methods', undefined)).load(recall('explore') ?? PRESETS[0]);
}

class Explore {
  private readonly presets = byId<HTMLSelectElement>('preset');
  private readonly chart = new Chart(byId('convergence'));
  private readonly map = new MapView([0, 0], (isDragging) => this.follow(isDragging));
  private readonly player = new Player((count) => this.show(count));
  private readonly picker: MethodPicker;
  /** The form as it was when the map was drawn. */
  private mapped: ExploreForm | undefined;
  private race: Race | undefined;

  constructor(
    private readonly panel: HTMLElement,
    methods: readonly MethodInfo[],
  ) {
    this.picker = new MethodPicker(methods, () => void this.runRace(false));
    this.presets.append(...[...PRESETS, OWN].map(({ name }) => new Option(name)));
    this.presets.onchange = () => {
      const preset = PRESETS.at(this.presets.selectedIndex);
      if (preset) this.load(preset);
      else byId('about').textContent = OWN.about;
    };
    for (const form of panel.querySelectorAll('form')) onEdit(form, () => void this.survey());
  }

  load({ form, start, methods }: Setup): void {
    fillForm(this.panel, form);
    this.race = this.mapped = undefined;
    this.map.start = start;
    this.picker.chosen = methods;
    void this.survey();
  }

  private async survey(): Promise<void> {
    const form = readForm<ExploreForm>(this.panel);
    const preset = PRESETS.find((preset) => preset.form.formula === form.formula) ?? OWN;
    this.presets.value = preset.name;
    byId('about').textContent = preset.about;
    this.save();
    this.panel.ariaBusy = 'true';
    try {
      const survey = await solve('survey', { landscape: form, ...this.map.resolution });
      clearMistake(this.panel);
      this.mapped = form;
      this.race = undefined;
      this.map.showTracks([]);
      this.map.showTerrain(survey);
      await this.runRace(true);
    } catch (error) {
      this.fail(error);
    }
  }

  /** While the start is dragged, each race may finish, since otherwise none would be shown. */
  private follow(isDragging: boolean): void {
    if (!isDragging || this.panel.ariaBusy !== 'true') void this.runRace(false);
  }

  private async runRace(animate: boolean): Promise<void> {
    const { mapped, map, picker } = this;
    if (!mapped) return;
    this.save();
    this.panel.ariaBusy = 'true';
    try {
      const race = await solve('race', {
        landscape: mapped,
        start: map.start,
        methods: picker.chosen,
        budget: Number(mapped.budget),
        isGlobal: Boolean(mapped.global),
      });
      if (mapped !== this.mapped) return;
      this.race = race;
      picker.showRefusals(race.refusals);
      this.player.load(lengthOf(race), animate);
      this.panel.ariaBusy = 'false';
    } catch (error) {
      this.fail(error);
    }
  }

  private show(count: number): void {
    if (!this.race) return;
    const { colorOf, chosen } = this.picker;
    const racers = this.race.racers.filter(({ method }) => chosen.includes(method));
    const race = { ...this.race, racers };
    this.map.showTracks(
      racers.map(({ method, steps }) => ({ color: colorOf(method), steps: steps.slice(0, count) })),
    );
    this.chart.show(convergencePlot(race, count, colorOf));
    byId('standings').replaceChildren(...standingRows(race, count, colorOf));
  }

  private save(): void {
    const setup: Setup = {
      form: readForm(this.panel),
      start: this.map.start,
      methods: this.picker.chosen,
    };
    remember('explore', setup);
  }

  private fail(error: unknown): void {
    showMistake(this.panel, error);
    this.panel.ariaBusy = 'false';
  }
}
