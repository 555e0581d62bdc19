// What clubs call the columns of a list of members, in English, German, French and Spanish.
import type { ImportDeclaration } from '../../index.js'

const headings = (...languages: string[]): string[] => languages.join(', ').split(', ')
const text = (label: string, ...languages: string[]) =>
  ({ type: 'text', label, aliases: headings(...languages) }) as const

export const memberHeadings: Pick<ImportDeclaration, 'aliases' | 'columns' | 'joined'> = {
  aliases: {
    username: headings('login', 'Benutzername', "nom d'utilisateur", 'usuario, nombre de usuario'),
    memberNumber: headings(
      'member no, member nr, membership no, membership number',
      'Mitgliedsnummer, Mitgliedsnr, Mitgliedernummer, Mitgliednummer, Mitglied Nr, Mitglieder-Nr, Mitgl.-Nr',
      ...['numéro', 'n°', 'no', 'num'].flatMap((number) =>
        ['de membre', 'membre', "d'adhérent", 'adhérent', 'de socio', 'socio', 'de miembro'].map(
          (whose) => `${number} ${whose}`,
        ),
      ),
    ),
    email: headings(
      'email address, mail',
      'E-Mail-Adresse, Mailadresse',
      'courriel, adresse e-mail, adresse mail, adresse électronique, mél',
      'correo, correo electrónico',
    ),
    fullName: headings(
      'name, member name',
      'vollständiger Name, Vor- und Nachname',
      'nom complet, nom et prénom, prénom et nom',
      'nombre completo, nombre y apellidos',
    ),
    address: headings('postal address', 'Adresse, Anschrift', 'dirección, domicilio'),
    createdAt: headings(
      'joined, joined on, join date, date joined, joining date, date of joining',
      'Eintritt, Eintrittsdatum, Beitritt, Beitrittsdatum, eingetreten, eingetreten am, Mitglied seit',
      "date d'adhésion, date d'inscription, date d'entrée, membre depuis, adhérent depuis",
      'alta, fecha de alta, fecha alta, fecha de ingreso, fecha de inscripción, socio desde, miembro desde',
    ),
  },
  columns: {
    firstName: text('First name', 'given name, forename, first names', 'Vorname, prénom, nombre'),
    lastName: text(
      'Last name',
      'surname, family name',
      'Nachname, Familienname, Zuname',
      'nom, nom de famille',
      'apellido, apellidos, primer apellido',
    ),
    secondLastName: text('Second last name', 'segundo apellido'),
    street: text(
      'Street',
      'street address, address 1, address line 1',
      'Straße, Strasse, Straße und Hausnummer, rue, calle',
    ),
    houseNumber: text('House number', 'house no', 'Hausnummer, Hausnr'),
    secondLine: text('Address line 2', 'address 2', "Adresszusatz, complément d'adresse"),
    postcode: text(
      'Postcode',
      'postal code, zip, zip code',
      'PLZ, Postleitzahl, code postal, código postal, CP',
    ),
    city: text('City', 'town', 'Ort, Wohnort, Stadt, ville, commune, ciudad, localidad, población'),
    country: text('Country', 'Land, pays, país'),
  },
  joined: {
    // Beside "Vorname", "Name" is the last name.
    fullName: [['firstName', 'fullName', 'lastName', 'secondLastName']],
    address: [
      ['address', 'street', 'houseNumber'],
      ['secondLine'],
      ['postcode', 'city'],
      ['country'],
    ],
  },
}
