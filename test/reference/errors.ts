/** The reference does not judge this protocol. */
export class Skipped extends Error {}

/** The manual calls this an error, so the checker must refuse the protocol. */
export class Mistake extends Error {}
