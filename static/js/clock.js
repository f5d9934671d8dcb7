// The plant's wall clock, whatever the browser's time zone. Times are seconds from an origin.

export const MINUTE = 60;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;
export const WEEK = 7 * DAY;
const MONTH = 30 * DAY;
const YEAR = 12 * MONTH;
const FIRST_MONDAY = 4 * DAY;

const DAY_NAMES = "Sun Mon Tue Wed Thu Fri Sat".split(" ");
const MONTH_NAMES = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");

const withinDay = (unit) => ({
  unit,
  label: "{time}",
  alone: "{day} {month} {time}",
  above: { unit: DAY, label: "{weekday} {day} {month} {year}" },
});
const MONTHS = { unit: MONTH, label: "{month} {year}" };
const YEARS = { unit: YEAR, label: "{year}" };

/** Each has a label for use below the larger unit's, and one that can stand alone. */
const SCALES = [
  ...[MINUTE, 5 * MINUTE, 15 * MINUTE, HOUR, 3 * HOUR, 6 * HOUR, 12 * HOUR].map(withinDay),
  { unit: DAY, label: "{weekday} {day}", alone: "{day} {month}", above: MONTHS },
  { unit: WEEK, label: "{day} {month}", alone: "{day} {month}", above: MONTHS },
  { unit: MONTH, label: "{month}", alone: "{month} {year}", above: YEARS },
  { unit: 3 * MONTH, label: "{month}", alone: "{month} {year}", above: YEARS },
  { unit: YEAR, label: "", alone: "{year}", above: YEARS },
];

export class Clock {
  constructor(origin, timeZone) {
    this.origin = origin;
    this.zone = new Intl.DateTimeFormat("en-US", { timeZone, timeZoneName: "longOffset" });
  }

  #offset(posix) {
    const found = this.zone.format(posix * 1000).match(/GMT([+-])(\d+):(\d+)/);
    return found ? Number(`${found[1]}1`) * (found[2] * HOUR + found[3] * MINUTE) : 0;
  }

  /** A date whose UTC fields read as the plant's clock does. */
  #wall(time) {
    const posix = this.origin + time;
    return new Date((posix + this.#offset(posix)) * 1000);
  }

  #fromWall(seconds) {
    return seconds - this.#offset(seconds - this.#offset(seconds)) - this.origin;
  }

  now() {
    return Date.now() / 1000 - this.origin;
  }

  format(time, pattern) {
    const wall = this.#wall(time);
    const parts = {
      weekday: DAY_NAMES[wall.getUTCDay()],
      day: wall.getUTCDate(),
      month: MONTH_NAMES[wall.getUTCMonth()],
      year: wall.getUTCFullYear(),
      time: wall.toISOString().slice(11, 16),
    };
    return pattern.replace(/\{(\w+)\}/g, (_, name) => parts[name]);
  }

  text(time) {
    return this.format(time, "{weekday} {day} {month} {year} {time}");
  }

  /** As a datetime-local field takes it. */
  field(time) {
    return this.#wall(time).toISOString().slice(0, 16);
  }

  /** An exact moment, for the API. */
  iso(time) {
    return new Date((this.origin + time) * 1000).toISOString();
  }

  /** ISO 8601 text, on the plant's clock unless it has an offset. NaN if it is not a moment. */
  parse(text) {
    const exact = /T.*(Z|[+-]\d\d:\d\d)$/.test(text);
    const seconds = Date.parse(exact ? text : `${text}Z`) / 1000;
    if (Number.isNaN(seconds)) return NaN;
    return exact ? seconds - this.origin : this.#fromWall(seconds);
  }

  /** The finest scale whose ticks are at least this far apart. */
  scaleFor(seconds) {
    return SCALES.find((scale) => scale.unit >= seconds) ?? SCALES.at(-1);
  }

  /** The starts of each unit, from the one that holds `start` up to `end`. */
  ticks(unit, start, end) {
    const first = this.#wall(start);
    const months = unit / MONTH;
    const month = Math.floor(first.getUTCMonth() / months) * months;
    const whole = Math.floor((first / 1000 - FIRST_MONDAY) / unit) * unit + FIRST_MONDAY;
    const ticks = [];
    for (let count = 0; ; count++) {
      const byMonth = Date.UTC(first.getUTCFullYear(), month + count * months) / 1000;
      const tick = this.#fromWall(unit >= MONTH ? byMonth : whole + count * unit);
      if (!(tick <= end)) return ticks;
      if (tick !== ticks.at(-1)) ticks.push(tick);
    }
  }
}
