// Events, by the same rules as in the kernels.

class Failure extends Error {}

class Events {
  // The mark of a timed event is its next time. That of a conditional one is 1 if it is armed, and -1 if it is spent.
  constructor(events, y, p) {
    this.events = events;
    this.marks = events.map((event) => {
      const timing = event.timing(0, y, p);
      if (event.conditional) return +(event.atStart || timing[0] === 0);
      if (Number.isNaN(timing[0]) || !(timing[1] > 0)) {
        throw new Failure("an event needs a time that is a number, and a positive period");
      }
      return occurrence(0, ...timing);
    });
  }

  get due() {
    return this.marks.filter((_, k) => !this.events[k].conditional);
  }

  // Fire the events that are due at t, and those that they set off. They change y and p in place.
  fire(t, after, y, p) {
    for (let round = 0; round < 100; round++) {
      let active = false;
      this.events.forEach((event, k) => {
        const [mark, timing] = [this.marks[k], event.timing(after, y, p)];
        const fires = event.conditional ? timing[0] !== 0 && mark === 1 : mark <= t + 1e-15 * t;
        if (event.conditional) this.marks[k] = mark < 0 || (fires && event.once) ? -1 : +(timing[0] === 0);
        else if (fires) this.marks[k] = event.once ? Infinity : occurrence(mark + 0.5 * timing[1], ...timing);
        if (!fires) return;
        const values = event.changes(t, y, p);
        event.targets.forEach(([isState, i], m) => ((isState ? y : p)[i] = values[m]));
        active = true;
      });
      if (!active) return;
    }
    throw new Failure("events set each other off without end");
  }
}

// Return an event's first time that is not before t, allowing for rounding.
function occurrence(t, at, every, until) {
  const from = t - 1e-15 * Math.abs(t);
  const time = at >= from ? at : at + Math.ceil((from - at) / every) * every;
  return time <= until + 1e-15 * Math.abs(until) ? time : Infinity;
}
