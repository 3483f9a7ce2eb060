/** From one race to consensus among all its processes: each team first agrees by a smaller race of the same kind. */
import { partsNeeded, type Race, type Seat, type ViewPart } from './race.js';

/** What a process does in a race. Teammates with the same call have the same role. */
export interface Role {
  readonly name: string;
  readonly seat: Seat;
  /** The parts of a view that it needs. */
  readonly uses: readonly ViewPart[];
}

export interface Round {
  readonly teams: readonly (readonly number[])[];
  readonly players: Map<Role, number[]>;
}

const TEAM_NAMES = ['A', 'B'];

const scriptOf = ({ call, next }: Seat) => `${call} ${next?.call}`;

/** The role of each seat, by team. */
function rolesOf({ seats }: Race): Role[][] {
  return TEAM_NAMES.map((letter, team) => {
    const members = seats.filter((seat) => seat.team === team);
    const distinct = [...new Map(members.map((seat) => [scriptOf(seat), seat])).values()];
    const roles = distinct.map((seat, i) => ({
      name: `runFor${letter}${distinct.length > 1 ? i : ''}`,
      seat,
      uses: partsNeeded(seat),
    }));
    return members.map((member) => roles.find(({ seat }) => scriptOf(seat) === scriptOf(member)) as Role);
  });
}

/** The races in the order that they are run. Seats left empty are processes that never call, so the views hold. */
export function planRounds(race: Race): Round[] {
  const roles = rolesOf(race);
  const plan = (ids: number[]): Round[] => {
    if (ids.length === 1) return [];
    const size = Math.min(roles[0].length, Math.max(Math.ceil(ids.length / 2), ids.length - roles[1].length));
    const teams = [ids.slice(0, size), ids.slice(size)];
    const players = new Map<Role, number[]>();
    for (const [team, members] of teams.entries()) {
      for (const [i, id] of members.entries())
        players.set(roles[team][i], [...(players.get(roles[team][i]) ?? []), id]);
    }
    return [...teams.flatMap(plan), { teams, players }];
  };
  return plan([...race.seats.keys()]);
}
