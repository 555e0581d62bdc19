/** The values that other members see only while the profile's setting is on. */
export const PRIVACY = [
  { name: 'bio', setting: 'showBio', label: 'Show my bio' },
  { name: 'location', setting: 'showLocation', label: 'Show my location' },
  { name: 'email', setting: 'showEmail', label: 'Show my email address' },
  { name: 'birthDate', setting: 'showBirthDate', label: 'Show my birth date' },
] as const
