/** The version of this package, which is that of the Sortition it was released with. */
export const VERSION: string = "0.3.0";
